"""Queued rescans, and their results."""

from alembic import op
from sqlalchemy import JSON, Column, ForeignKey, Integer, Text

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "rescans",
        Column("id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        Column("organisation", Text, nullable=False),
        Column("steps", Integer, nullable=False),
        Column("progress", JSON, nullable=False),
    )
    op.create_table(
        "rescan_results",
        Column("rescan_id", Text, ForeignKey("rescans.id", ondelete="CASCADE"), primary_key=True),
        Column("position", Integer, primary_key=True),
        Column("organisation", Text, nullable=False),
        Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), nullable=False),
        Column("rulings", JSON, nullable=False),
    )
    op.create_index("rescan_results_by_record", "rescan_results", ["record_id"])
