"""The memory of correspondents, their bank accounts and our threads."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Integer, Text

revision = "0003"
down_revision = "0002"


def _table(name: str, keys: dict[str, Any], others: dict[str, Any], indexed: list[str]) -> None:
    op.create_table(
        name,
        *(Column(column, kind, primary_key=True) for column, kind in {"organisation": Text, **keys}.items()),
        *(Column(column, kind, nullable=False) for column, kind in others.items()),
        sqlite_with_rowid=False,
    )
    for column in indexed:
        op.create_index(f"{name}_by_{column}", name, ["organisation", column])


def upgrade() -> None:
    _table(
        "correspondents", {"key": Text}, {"party": Text, "last_seen": Double, "profile": Text}, ["party", "last_seen"]
    )
    _table("known_names", {"key": Text, "address": Text}, {"name": Text, "staff": Boolean}, ["address"])
    _table("lookalike_keys", {"key": BigInteger, "domain": Text}, {"first_seen": Double}, [])
    use = {"messages": Integer, "first_seen": Double, "last_seen": Double, "accepted": Boolean, "proven": Boolean}
    _table("accounts", {"payee": Text, "hash": Text}, {"ending": Text, **use}, ["hash"])
    _table("threads", {"key": Text}, {"parties": Text, "ours": Boolean, "seen_at": Double}, ["seen_at"])
    _table("sightings", {"digest": Text}, {"address": Text, "stored_at": Double, "sighting": Text}, ["stored_at"])
