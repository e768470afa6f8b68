"""What nodes share when they have no disk in common: whole messages, and a check of their key."""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, LargeBinary, Text

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    for table, time in (("held_messages", "held_at"), ("bodies", "received_at")):
        op.create_table(
            table,
            *(Column(name, Text, primary_key=True) for name in ("organisation", "id")),
            Column(time, Double, nullable=False),
            Column("content", LargeBinary, nullable=False),
        )
        op.create_index(f"{table}_by_time", table, ["organisation", time])
    if op.get_bind().dialect.name != "postgresql":
        return
    op.create_table("shared_key", Column("fingerprint", Text, primary_key=True))
    # SQLite's integers all have 64 bits.
    op.alter_column("lesson_bands", "lesson_id", type_=BigInteger)
    for table in ("lessons", "audit"):
        op.alter_column(table, "id", type_=BigInteger)
        op.execute(f"ALTER SEQUENCE {table}_id_seq AS bigint")
