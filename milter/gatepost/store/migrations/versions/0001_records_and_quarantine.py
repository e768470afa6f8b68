"""Records and the quarantine."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, Text

revision = "0001"
down_revision = None


def _texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "records",
        Column("id", Text, primary_key=True),
        *_texts("organisation", "door", "sender", "author", "subject", "verdict", "action"),
        Column("received_at", Double, nullable=False),
        Column("outbound", Boolean, nullable=False),
        Column("score", Double, nullable=False),
        Column("details", JSON, nullable=False),
    )
    op.create_index("records_by_time", "records", ["organisation", "received_at"])
    op.create_table(
        "record_recipients",
        Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), primary_key=True),
        Column("position", Integer, primary_key=True),
        *_texts("organisation", "recipient", "action", "reason"),
    )
    op.create_table(
        "held",
        Column("id", Text, primary_key=True),
        Column("position", Integer, primary_key=True),
        *_texts(
            "organisation", "state", "fingerprint", "recipient", "sender", "author", "subject", "verdict", "reason"
        ),
        Column("held_at", Double, nullable=False),
        Column("state_since", Double, nullable=False),
        Column("score", Double, nullable=False),
        Column("details", JSON, nullable=False),
    )
    op.create_index("held_by_fingerprint", "held", ["fingerprint"])
    op.create_index("held_by_time", "held", ["organisation", "held_at"])
