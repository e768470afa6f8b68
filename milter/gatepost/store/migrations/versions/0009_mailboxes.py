"""Watched mailboxes, and the messages seen in them."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, Text

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "mailboxes",
        *(Column(name, Text, primary_key=True) for name in ("organisation", "account")),
        *(Column(name, Text, nullable=False) for name in ("address", "holder")),
        Column("checkpoint", Text),
        *(Column(name, Double, nullable=False) for name in ("started_at", "checked_at", "held_until")),
    )
    op.create_table(
        "mailbox_messages",
        *(Column(name, Text, primary_key=True) for name in ("organisation", "account", "digest")),
        Column("ref", Text, nullable=False),
        Column("watched", Boolean, nullable=False),
        Column("seen_at", Double, nullable=False),
        Column("state", JSON, nullable=False),
    )
    op.create_index("mailbox_messages_by_ref", "mailbox_messages", ["organisation", "account", "ref"])
    op.create_index("mailbox_messages_watched", "mailbox_messages", ["organisation", "account", "watched"])
    op.create_index("mailbox_messages_by_time", "mailbox_messages", ["organisation", "seen_at"])
