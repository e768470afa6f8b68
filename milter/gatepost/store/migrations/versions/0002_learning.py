"""Learners, their lessons, and the hashed tokens of judged mail."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Double, Integer, LargeBinary, Text

revision = "0002"
down_revision = "0001"


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _sample() -> list[Column[Any]]:
    return [
        *_required(Integer, "format"),
        *_required(Text, "digest", "sender"),
        *_required(Boolean, "proven"),
        *_required(Double, "base"),
        *_required(LargeBinary, "places", "features"),
    ]


def upgrade() -> None:
    op.create_table(
        "learners",
        Column("organisation", Text, primary_key=True),
        Column("owner", Text, primary_key=True),
        *_required(BigInteger, "version"),
        *_required(Integer, "format", "ham", "unwanted", "unreviewed"),
        *_required(LargeBinary, "weights"),
    )
    op.create_table(
        "lessons",
        Column("id", Integer, primary_key=True),
        *_required(Text, "organisation", "owner", "label"),
        *_required(Double, "taught_at"),
        *_required(Boolean, "correction"),
        *_required(Integer, "step"),
        *_sample(),
    )
    op.create_index("lessons_by_digest", "lessons", ["organisation", "owner", "digest"], unique=True)
    op.create_index("lessons_by_sender", "lessons", ["organisation", "owner", "sender", "correction", "id"])
    op.create_table(
        "lesson_bands",
        Column("organisation", Text, primary_key=True),
        Column("owner", Text, primary_key=True),
        Column("band", BigInteger, primary_key=True),
        Column("lesson_id", Integer, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "samples",
        Column("id", Text, primary_key=True),
        *_required(Text, "organisation"),
        *_required(Double, "received_at", "score"),
        *_sample(),
    )
    op.create_index("samples_by_time", "samples", ["organisation", "received_at"])
    op.create_index("samples_by_digest", "samples", ["organisation", "digest"])
