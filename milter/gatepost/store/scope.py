"""Each connection works for one organisation, and gives its name to every statement that it runs.

So a query says `table.c.organisation == THIS_ORGANISATION`, and cannot be handed another's name by mistake.
"""

from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Table, Text, bindparam
from sqlalchemy.sql import ClauseElement

THIS_ORGANISATION = bindparam("this_organisation", type_=Text)


def ours(table: Table) -> ColumnElement[bool]:
    return table.c.organisation == THIS_ORGANISATION


def only_ours(table: Table) -> ColumnElement[bool]:
    """For rows that are found by another index. SQLite would rather walk the whole organisation's, if it could."""
    owner = table.c.organisation
    return (owner if owner.primary_key else owner + "") == THIS_ORGANISATION


def by_key(column: Column[Any], *values: object) -> ColumnElement[bool]:
    """The rows with these values in an indexed column, if they are this organisation's."""
    return only_ours(column.table) & (column == values[0] if len(values) == 1 else column.in_(values))


def organisation_of(connection: Connection) -> str:
    return connection.get_execution_options()["organisation"]  # type: ignore[no-any-return]


def name_organisation(
    connection: Connection, statement: Any, many: list[dict[str, Any]], one: dict[str, Any], _: object
) -> tuple[Any, Any, Any]:
    """For SQLAlchemy's `before_execute`."""
    if not isinstance(statement, ClauseElement):
        return statement, many, one
    name = {THIS_ORGANISATION.key: organisation_of(connection)}
    return (statement, [{**each, **name} for each in many], {}) if many else (statement, [], {**one, **name})
