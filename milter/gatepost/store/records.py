"""A record of each verdict, with no body. They are written in batches by a thread, so mail never waits for one."""

import logging
import threading
import time
from collections import deque
from typing import Any, NamedTuple

from sqlalchemy import Table, delete, select

from gatepost.history.sighting import Sighting
from gatepost.mail.text import printable
from gatepost.outage import Outage
from gatepost.policy.judgement import Judgement
from gatepost.store.bulk import insert_rows
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.memory.memory import learn
from gatepost.store.outbox.follow_up import NOTHING, FollowUp, write_follow_ups
from gatepost.store.samples import Judged
from gatepost.store.scope import THIS_ORGANISATION
from gatepost.store.summary import summary
from gatepost.store.tables import record_recipients, records, samples

log = logging.getLogger(__name__)

_INTERVAL = 1.0
_MOST_WAITING = 10_000
_BATCH = 1000


class Record(NamedTuple):
    row: dict[str, Any]
    recipients: list[dict[str, Any]]
    judged: Judged | None = None  # to keep, so that it can be taught later
    sighting: Sighting | None = None
    follow_up: FollowUp = NOTHING

    @classmethod
    def of(cls, judgement: Judgement, door: str, action: str, **notes: object) -> "Record":
        """`action` is what happened to the message; each recipient's row says what the rules asked for."""
        row = summary(judgement)
        row["details"] |= {name: note for name, note in notes.items() if note}
        row |= {"received_at": time.time(), "door": door, "outbound": judgement.facts.outbound, "action": action}
        recipients = [
            {
                "record_id": judgement.id,
                "position": position,
                "recipient": printable(decision.recipient),
                "action": decision.action.value,
                "reason": decision.reason,
            }
            for position, decision in enumerate(judgement.decisions)
        ]
        return cls(row, recipients)


class Recorder:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: deque[Record] = deque()
        self._outage = Outage("recording", "verdicts wait in memory, and mail still flows", longest_pause=5)
        self._closing, self._flushing = threading.Event(), threading.Lock()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    def add(self, record: Record) -> bool:
        """False if too many are waiting, and this one is dropped."""
        if len(self._waiting) >= _MOST_WAITING:
            return False
        self._waiting.append(record)
        return True

    def hurry(self) -> None:
        """Write what is waiting now, if the database is working. It blocks."""
        if self._outage.may_try():
            self._flush()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._closing.wait(_INTERVAL):
            self.hurry()
        self._flush()

    def _flush(self) -> None:
        with self._flushing:
            self._write_all()

    def _write_all(self) -> None:
        while self._waiting:
            batch = [self._waiting.popleft() for _ in range(min(_BATCH, len(self._waiting)))]
            try:
                self._write(batch)
            except StoreError as error:
                self._waiting.extendleft(reversed(batch))
                self._outage.failed(error)
                return
            except Exception:
                log.exception("%d records could not be written", len(batch))
            self._outage.worked()

    def _write(self, batch: list[Record]) -> None:
        kept = [each.judged.row(each.row["id"], each.row["received_at"]) for each in batch if each.judged]
        with self._database.writing() as connection:
            learn(connection, (each.sighting for each in batch if each.sighting))
            insert_rows(connection, samples, kept)
            insert_rows(connection, records, (record.row for record in batch))
            insert_rows(connection, record_recipients, (each for record in batch for each in record.recipients))
            write_follow_ups(self._database, connection, batch)


def expire_records(database: Database, before: float) -> int:
    return _expire(database, records, before)


def expire_samples(database: Database, before: float) -> int:
    return _expire(database, samples, before)


def _expire(database: Database, table: Table, before: float) -> int:
    """In short transactions, so that a worker that must hold a message is not kept waiting."""
    old = select(table.c.id).where(table.c.organisation == THIS_ORGANISATION, table.c.received_at < before)
    removed = 0
    while True:
        with database.writing() as connection:
            count = connection.execute(delete(table).where(table.c.id.in_(old.limit(_BATCH)))).rowcount
        removed += count
        if count < _BATCH:
            return removed
        time.sleep(0.05)
