"""Alembic's entry point. `Database` hands over a connection that is already in a transaction."""

from typing import Any

from alembic import context
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.schema import CreateColumn


@compiles(CreateColumn, "postgresql")
def _text_in_byte_order(column: CreateColumn, compiler: Any, **options: Any) -> str:
    """As in SQLite and Python, whatever the server's locale. Cursors rely on it, and indexes are quicker."""
    return str(compiler.visit_create_column(column, **options)).replace(" TEXT", ' TEXT COLLATE "C"', 1)


context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
