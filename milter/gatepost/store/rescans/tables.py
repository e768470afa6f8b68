"""A rescan goes with its job, and each of its results also with its record. So neither needs an expiry of its own."""

from sqlalchemy import JSON, Column, ForeignKey, Index, Integer, Table, Text

from gatepost.store.tables import metadata, organisation_column

rescans = Table(
    "rescans",
    metadata,
    Column("id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    organisation_column(),
    Column("steps", Integer, nullable=False),  # how many have been saved
    Column("progress", JSON, nullable=False),
)

rescan_results = Table(
    "rescan_results",
    metadata,
    Column("rescan_id", Text, ForeignKey("rescans.id", ondelete="CASCADE"), primary_key=True),
    Column("position", Integer, primary_key=True),
    organisation_column(),
    Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), nullable=False),
    Column("rulings", JSON, nullable=False),  # in the format that the rescan's progress names
    Index("rescan_results_by_record", "record_id"),
)
