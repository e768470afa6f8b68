"""Users, sessions, tokens and the audit log."""

from typing import Any

from alembic import op
from sqlalchemy import JSON, BigInteger, Boolean, Column, Double, ForeignKey, Integer, LargeBinary, Text

revision = "0004"
down_revision = "0003"


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "users",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation", "email", "role", "language", "digest"),
        *_required(Boolean, "disabled"),
        *_required(Double, "created_at"),
        Column("last_login", Double),
        Column("password", Text),
        Column("totp", LargeBinary),
        Column("totp_step", BigInteger),
    )
    op.create_index("users_by_email", "users", ["organisation", "email"], unique=True)
    op.create_table(
        "user_addresses",
        Column("user_id", Text, ForeignKey("users.id", ondelete="CASCADE"), primary_key=True),
        Column("address", Text, primary_key=True),
        *_required(Text, "organisation"),
    )
    op.create_index("user_addresses_by_address", "user_addresses", ["organisation", "address"])
    op.create_table(
        "credentials",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation", "hash", "kind"),
        Column("user_id", Text, ForeignKey("users.id", ondelete="CASCADE")),
        *_required(Text, "name", "scopes"),
        *_required(Double, "created_at"),
        Column("expires_at", Double),
        Column("used_at", Double),
    )
    op.create_index("credentials_by_hash", "credentials", ["hash"], unique=True)
    op.create_index("credentials_by_user", "credentials", ["user_id"])
    op.create_table(
        "audit",
        Column("id", Integer, primary_key=True),
        *_required(Text, "organisation"),
        *_required(Double, "at"),
        *_required(Text, "actor", "client", "action", "target"),
        *_required(JSON, "details"),
    )
    op.create_index("audit_by_time", "audit", ["organisation", "at"])
    op.create_index("audit_by_actor", "audit", ["organisation", "actor"])
