"""What is known of domains, and abuse reports."""

from alembic import op
from sqlalchemy import JSON, Column, Double, ForeignKey, Integer, LargeBinary, Text

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "registry_answers",
        *(Column(name, Text, primary_key=True) for name in ("organisation", "kind", "name")),
        Column("asked_at", Double, nullable=False),
        Column("answer", JSON, nullable=False),
    )
    op.create_index("registry_answers_by_time", "registry_answers", ["organisation", "asked_at"])
    op.create_table(
        "investigations",
        Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), primary_key=True),
        *(Column(name, Text, nullable=False) for name in ("organisation", "job_id")),
        Column("finished_at", Double),
        Column("lookups", Integer, nullable=False),
        Column("result", JSON),
    )
    op.create_index("investigations_by_time", "investigations", ["organisation", "finished_at"])
    texts = ("organisation", "job_id", "contact", "about", "cause", "sent_by")
    op.create_table(
        "abuse_reports",
        Column("id", Text, primary_key=True),
        Column("record_id", Text, ForeignKey("records.id", ondelete="CASCADE"), nullable=False),
        *(Column(name, Text, nullable=False) for name in texts),
        Column("created_at", Double, nullable=False),
        Column("sent_at", Double),
        Column("sealed", LargeBinary),
    )
    op.create_index("abuse_reports_by_record", "abuse_reports", ["record_id"])
    op.create_index("abuse_reports_by_time", "abuse_reports", ["organisation", "created_at"])
