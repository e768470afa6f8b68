"""Insert many rows with few statements.

For each statement that it runs, the driver gives up the interpreter and must win it back from the thread that judges
mail. That, and SQLAlchemy's work on each value, cost more than the database's own.
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain
from operator import itemgetter
from typing import Any, Literal

from sqlalchemy import JSON, Connection, Table

from gatepost.store.json_text import dumps
from gatepost.store.scope import organisation_of

Clash = Literal["fail", "keep", "replace"]  # what becomes of an older row with the same key

_SIZES = (64, 16, 4, 1)  # only a few, so that the driver's prepared statements are used again


def insert_rows(connection: Connection, table: Table, rows: Iterable[dict[str, Any]], clash: Clash = "fail") -> None:
    """Each row gives every column but the organisation."""
    organisation = organisation_of(connection)
    if not (whole := [{"organisation": organisation, **row} for row in rows]):
        return
    names, json_names = _columns(table)
    for name in json_names:
        for row in whole:
            row[name] = dumps(row[name])
    waiting = list(map(itemgetter(*names), whole))
    mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    for size in _SIZES:
        while len(waiting) >= size:
            values = tuple(chain.from_iterable(waiting[:size]))
            connection.exec_driver_sql(_statement(table, mark, size, clash), values)
            del waiting[:size]


@cache
def _columns(table: Table) -> tuple[list[str], list[str]]:
    """The names of all, and of those that hold JSON."""
    return table.c.keys(), [column.name for column in table.c if isinstance(column.type, JSON)]


@cache
def _statement(table: Table, mark: str, size: int, clash: Clash) -> str:
    """SQLite and PostgreSQL spell it alike."""
    names = ", ".join(f'"{column.name}"' for column in table.c)
    rows = ", ".join([f"({', '.join([mark] * len(table.c))})"] * size)
    keys = ", ".join(f'"{column.name}"' for column in table.primary_key)
    others = ", ".join(f'"{column.name}" = excluded."{column.name}"' for column in table.c if not column.primary_key)
    endings = {"fail": "", "keep": "ON CONFLICT DO NOTHING", "replace": f"ON CONFLICT ({keys}) DO UPDATE SET {others}"}
    return f'INSERT INTO "{table.name}" ({names}) VALUES {rows} {endings[clash]}'
