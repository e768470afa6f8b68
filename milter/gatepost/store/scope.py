"""Each connection works for one organisation, and gives its name to every statement that it runs.

So a query says `table.c.organisation == THIS_ORGANISATION`, and cannot be handed another's name by mistake.
"""

from typing import Any

from sqlalchemy import Connection, Text, bindparam
from sqlalchemy.sql import ClauseElement

THIS_ORGANISATION = bindparam("this_organisation", type_=Text)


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
