"""The `gatepost worker` processes that are alive."""

from alembic import op
from sqlalchemy import Column, Double, Integer, Text

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "workers",
        Column("id", Text, primary_key=True),
        Column("organisation", Text, nullable=False),
        Column("slots", Integer, nullable=False),
        Column("alive_until", Double, nullable=False),
    )
