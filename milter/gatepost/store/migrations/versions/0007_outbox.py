"""Jobs, webhooks and digests."""

from typing import Any

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, ForeignKey, Integer, LargeBinary, Text

revision = "0007"
down_revision = "0006"


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "jobs",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation", "kind", "lane", "key", "addressees"),
        *_required(LargeBinary, "payload"),
        *_required(Text, "state"),
        *_required(Integer, "attempts"),
        *_required(Double, "created_at", "due_at"),
        *_required(Text, "lease", "error"),
    )
    op.create_index("jobs_by_key", "jobs", ["organisation", "kind", "key"], unique=True)
    op.create_index("jobs_by_due", "jobs", ["organisation", "state", "due_at", "lane"])
    op.create_index("jobs_by_state", "jobs", ["organisation", "state", "id"])
    op.create_table(
        "webhooks",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation", "name"),
        *_required(LargeBinary, "url", "secret"),
        *_required(JSON, "details"),
        *_required(Boolean, "enabled"),
        *_required(Double, "created_at"),
    )
    op.create_table(
        "webhook_deliveries",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation"),
        Column("webhook_id", Text, ForeignKey("webhooks.id", ondelete="CASCADE"), nullable=False),
        *_required(Double, "at"),
        *_required(Text, "event", "event_id"),
        *_required(Integer, "attempt", "status"),
        *_required(Double, "seconds"),
        *_required(Text, "answer"),
    )
    op.create_index("webhook_deliveries_by_webhook", "webhook_deliveries", ["webhook_id", "id"])
    op.create_table(
        "digests",
        Column("organisation", Text, primary_key=True),
        Column("user_id", Text, primary_key=True),
        *_required(Double, "covered_until"),
    )
