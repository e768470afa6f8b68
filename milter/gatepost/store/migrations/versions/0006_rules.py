"""Rules, lists and preferences that are kept in the database."""

from typing import Any

from alembic import op
from sqlalchemy import JSON, BigInteger, Column, Double, Text

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    _create("definitions", ("kind", "name"), id=Text, definition=JSON)
    _create("list_entries", ("owner", "entry"), kind=Text, note=Text, added_at=Double)
    _create("policy_versions", (), version=BigInteger)
    _create("rule_matches", ("name",), matches=BigInteger, last_at=Double)


def _create(table: str, keys: tuple[str, ...], **others: Any) -> None:
    op.create_table(
        table,
        *(Column(name, Text, primary_key=True) for name in ("organisation", *keys)),
        *(Column(name, kind, nullable=False) for name, kind in others.items()),
    )
