"""The cache of what registries said."""

import time
from typing import Any, Literal

from sqlalchemy import ColumnElement, delete, select

from gatepost.store.database import Database
from gatepost.store.investigation.standings import FORMAT
from gatepost.store.investigation.tables import registry_answers as answers
from gatepost.store.scope import THIS_ORGANISATION

Kind = Literal["domain", "network", "bootstrap"]


class Answers:
    """Every method blocks, and raises StoreError."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, kind: Kind, name: str, since: float) -> dict[str, Any] | None:
        with self._database.reading() as connection:
            answer = connection.scalar(select(answers.c.answer).where(_one(kind, name), answers.c.asked_at >= since))
        return dict(answer) if answer and answer.pop("format") == FORMAT else None

    def put(self, kind: Kind, name: str, answer: dict[str, Any]) -> None:
        row = {"kind": kind, "name": name, "asked_at": time.time(), "answer": {"format": FORMAT, **answer}}
        with self._database.writing() as connection:
            connection.execute(delete(answers).where(_one(kind, name)))
            connection.execute(answers.insert(), row)


def _one(kind: Kind, name: str) -> ColumnElement[bool]:
    return (answers.c.organisation == THIS_ORGANISATION) & (answers.c.kind == kind) & (answers.c.name == name)
