"""What the console searches and counts."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, LargeBinary, Text

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "search_blocks",
        Column("id", Text, primary_key=True),
        *(Column(name, Text, nullable=False) for name in ("organisation", "source")),
        Column("format", Integer, nullable=False),
        *(Column(name, Double, nullable=False) for name in ("since", "until")),
        Column("size", Integer, nullable=False),
        Column("final", Boolean, nullable=False),
        Column("tally", JSON, nullable=False),
    )
    op.create_index(
        "search_blocks_by_time",
        "search_blocks",
        ["organisation", "source", "since", "until", "format", "size", "final", "id"],
    )
    op.create_table(
        "search_columns",
        Column("block_id", Text, ForeignKey("search_blocks.id", ondelete="CASCADE"), primary_key=True),
        Column("name", Text, primary_key=True),
        Column("organisation", Text, nullable=False),
        Column("content", LargeBinary, nullable=False),
    )
    op.create_table(
        "reviews",
        *(Column(name, Text, primary_key=True) for name in ("organisation", "id", "owner")),
        Column("status", Text, nullable=False),
        Column("received_at", Double, nullable=False),
    )
    op.create_index("reviews_by_owner", "reviews", ["organisation", "owner", "status", "id"])
    op.create_index("reviews_by_time", "reviews", ["organisation", "received_at"])
    op.create_index("held_by_state", "held", ["organisation", "state", "held_at", "id"])
