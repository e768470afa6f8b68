"""The tables as they are after the last migration. Times are seconds since 1970."""

from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Index, Integer, MetaData, Table, Text

REVISION = "0001"  # the last migration
ORGANISATION = "default"  # of every row at a site that has only one

metadata = MetaData()


def _organisation(primary_key: bool = False) -> Column[str]:
    return Column("organisation", Text, nullable=False, default=ORGANISATION, primary_key=primary_key)


records = Table(
    "records",
    metadata,
    Column("id", Text, primary_key=True),
    _organisation(),
    Column("received_at", Double, nullable=False),
    Column("door", Text, nullable=False),
    Column("outbound", Boolean, nullable=False),
    Column("sender", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("score", Double, nullable=False),
    Column("verdict", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("details", JSON, nullable=False),
    Index("records_by_time", "organisation", "received_at"),
)

record_recipients = Table(
    "record_recipients",
    metadata,
    Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    _organisation(),
    Column("recipient", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("reason", Text, nullable=False),
)

# One row for each recipient of a held message. It needs no record: that is written later, and may expire sooner.
held = Table(
    "held",
    metadata,
    Column("id", Text, primary_key=True),
    Column("position", Integer, primary_key=True),
    _organisation(),
    Column("held_at", Double, nullable=False),
    Column("state", Text, nullable=False),
    Column("state_since", Double, nullable=False),
    Column("fingerprint", Text, nullable=False),
    Column("recipient", Text, nullable=False),
    Column("sender", Text, nullable=False),
    Column("author", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("score", Double, nullable=False),
    Column("verdict", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("details", JSON, nullable=False),
    Index("held_by_fingerprint", "fingerprint"),
    Index("held_by_time", "organisation", "held_at"),
)
