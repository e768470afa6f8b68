"""Held mail: a file for each message, and a row for each of its recipients.

    pending -> held -> releasing -> released
       |        `-> deleted
       `-> (withdrawn: the sender was told to try again)

Each delivery attempt writes its own pending copy, so two attempts at once cannot withdraw each other's.
"""

import contextlib
import hashlib
import re
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, select, update

from gatepost.mail.fields import fields
from gatepost.mail.text import printable
from gatepost.policy.judgement import Judgement
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.held_file import HeldMessage
from gatepost.store.scope import THIS_ORGANISATION
from gatepost.store.secret import Secret
from gatepost.store.summary import summary
from gatepost.store.tables import held

# Longer than any delivery attempt or release can take.
ABANDONED_AFTER = 900.0


class State(StrEnum):
    PENDING = "pending"
    HELD = "held"
    RELEASING = "releasing"
    RELEASED = "released"
    DELETED = "deleted"


_NEEDS_FILE = (State.PENDING, State.HELD, State.RELEASING)


@dataclass(frozen=True, slots=True)
class Entry:
    id: str
    position: int
    held_at: float
    state: str
    recipient: str
    sender: str
    author: str
    subject: str
    score: float
    verdict: str
    reason: str
    details: dict[str, Any]


_ENTRIES = select(*(held.c[name] for name in Entry.__slots__)).where(held.c.organisation == THIS_ORGANISATION)


class Quarantine:
    """Every method blocks, and raises StoreError when the disk or the database fails."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._folder = database.place.state_dir / "quarantine"
        self._secret = Secret(database.place)

    def hold(self, judgement: Judgement, message: HeldMessage) -> None:
        """Put a pending copy on disk. Follow with `confirm` or `withdraw`."""
        now, reasons = time.time(), {each.recipient: each.reason for each in judgement.decisions}
        shared = summary(judgement) | {"held_at": now, "state": State.PENDING, "state_since": now}
        content = _content_hash(message)
        rows = [
            {
                **shared,
                "position": position,
                "recipient": printable(recipient),
                "reason": reasons[recipient],
                "fingerprint": hashlib.sha256(content + ascii(recipient).encode()).hexdigest(),
            }
            for position, recipient in enumerate(message.recipients)
        ]
        try:
            message.write(self._path(judgement.id), self._secret)
            with self._database.writing() as connection:
                connection.execute(held.insert(), rows)
        except (OSError, StoreError) as error:
            with contextlib.suppress(OSError):
                self._path(judgement.id).unlink()
            raise StoreError(f"the message cannot be held: {error}") from None

    def confirm(self, message_id: str) -> None:
        """Make the copy final, except for recipients who have one waiting from an earlier attempt."""
        earlier = held.alias()
        twin = select(earlier.c.id).where(earlier.c.fingerprint == held.c.fingerprint, earlier.c.state == State.HELD)
        with self._changing(message_id) as connection:
            connection.execute(delete(held).where(_in_state(message_id, State.PENDING), twin.exists()))
            connection.execute(update(held).where(_in_state(message_id, State.PENDING)).values(_now(State.HELD)))

    def withdraw(self, message_id: str) -> None:
        with self._changing(message_id) as connection:
            connection.execute(delete(held).where(_in_state(message_id, State.PENDING)))

    def waiting(self) -> Iterator[Entry]:
        """The newest first."""
        query = _ENTRIES.where(held.c.state == State.HELD).order_by(held.c.held_at.desc(), held.c.position)
        with self._database.reading() as connection:
            yield from (Entry(*row) for row in connection.execute(query))

    def entries(self, message_id: str) -> list[Entry]:
        query = _ENTRIES.where(held.c.id == printable(message_id)).order_by(held.c.position)
        with self._database.reading() as connection:
            return [Entry(*row) for row in connection.execute(query)]

    def content(self, message_id: str) -> bytes | None:
        """The message as it arrived, if it is still here."""
        kept = any(each.state in _NEEDS_FILE for each in self.entries(message_id))
        return self.message(message_id).raw if kept else None

    def message(self, message_id: str) -> HeldMessage:
        return HeldMessage.read(self._path(message_id), self._secret)

    def move(self, message_id: str, positions: Sequence[int], old: State, new: State) -> list[int]:
        """The positions that were in the old state. Of two callers at once, only one gets each."""
        chosen = update(held).where(_in_state(message_id, old), held.c.position.in_(positions))
        with self._changing(message_id) as connection:
            return sorted(connection.scalars(chosen.values(_now(new)).returning(held.c.position)))

    def recover(self, now: float) -> None:
        """Tidy up after a process that was killed. In doubt a message is kept, as its sender may have had a 250."""
        stale = held.c.state_since < now - ABANDONED_AFTER
        with self._database.writing() as connection:
            connection.execute(update(held).where(held.c.state == State.RELEASING, stale).values(_now(State.HELD)))
            pending = set(connection.scalars(select(held.c.id).where(held.c.state == State.PENDING, stale)))
        for message_id in sorted(pending):
            self.confirm(message_id)

    def expire(self, before: float) -> int:
        """Remove all that was held before this time, and say how many messages that was."""
        old = (held.c.organisation == THIS_ORGANISATION) & (held.c.held_at < before)
        with self._database.writing() as connection:
            removed = set(connection.scalars(delete(held).where(old).returning(held.c.id)))
        # By the files' own age, which also takes those that a crash left without a row.
        for path in self._folder.glob("*/*.held"):
            with contextlib.suppress(FileNotFoundError):
                if path.stem in removed or (path.stat().st_mtime < before and not self.entries(path.stem)):
                    path.unlink()
        return len(removed)

    @contextlib.contextmanager
    def _changing(self, message_id: str) -> Iterator[Connection]:
        """A transaction, after which the file goes if no recipient needs it any more."""
        needing = select(held.c.id).where(held.c.id == message_id, held.c.state.in_(_NEEDS_FILE))
        with self._database.writing() as connection:
            yield connection
            needed = connection.scalar(needing)
        if not needed:
            with contextlib.suppress(OSError):
                self._path(message_id).unlink()

    def _path(self, message_id: str) -> Path:
        if not re.fullmatch("[0-9a-f]+", message_id):
            raise StoreError(f"{message_id!r} is not the id of a message")
        return self._folder / message_id[-2:] / f"{message_id}.held"


def _in_state(message_id: str, state: State) -> ColumnElement[bool]:
    return (held.c.id == message_id) & (held.c.state == state)


def _now(state: State) -> dict[str, object]:
    return {"state": state, "state_since": time.time()}


def _content_hash(message: HeldMessage) -> bytes:
    """The same for each retry of a message. Servers on the way add a new Received line every time."""
    raw, at = memoryview(message.raw), 0
    digest = hashlib.sha256(ascii(message.mail_from).encode())
    for field in fields(message.raw):
        if field.name == "received":
            digest.update(raw[at : field.start])
            at = field.end
    digest.update(raw[at:])
    return digest.digest()
