"""Where held messages themselves lie: in files beside SQLite, or in PostgreSQL, where every node finds them.

Both keep the bytes that held_file.py makes. A copy is durable before its rows are, and outlasts them.
"""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from sqlalchemy import Connection, delete, select

from gatepost.files import write_durably
from gatepost.store.database import Database, Lock
from gatepost.store.errors import StoreError
from gatepost.store.layout import HELD_FOLDER, held_path
from gatepost.store.scope import by_key, ours
from gatepost.store.tables import held_messages


class HeldFiles:
    def __init__(self, database: Database) -> None:
        self._database, self._folder = database, database.place.folder

    @contextlib.contextmanager
    def adding(self, message_id: str, held_at: float, pieces: Sequence[bytes]) -> Iterator[Connection]:
        """The transaction for its rows. If that fails, the copy is not kept. Raises OSError or StoreError."""
        write_durably(self._path(message_id), pieces)
        try:
            with self._database.writing(Lock.NONE) as connection:
                yield connection
        except StoreError:
            self.remove([message_id])
            raise

    def read(self, message_id: str) -> bytes:
        """Raises StoreError."""
        try:
            return self._path(message_id).read_bytes()
        except OSError as error:
            raise StoreError(f"the held message cannot be read from {self._path(message_id)}: {error}") from None

    def remove(self, ids: Collection[str]) -> None:
        for message_id in ids:
            with contextlib.suppress(OSError, StoreError):
                self._path(message_id).unlink()

    def older_than(self, before: float) -> Iterator[str]:
        for path in self._folder.glob(f"{HELD_FOLDER}/*/*.held"):
            with contextlib.suppress(FileNotFoundError):
                if path.stat().st_mtime < before:
                    yield path.stem

    def _path(self, message_id: str) -> Path:
        return held_path(self._folder, message_id)


class HeldRows:
    def __init__(self, database: Database) -> None:
        self._database = database

    @contextlib.contextmanager
    def adding(self, message_id: str, held_at: float, pieces: Sequence[bytes]) -> Iterator[Connection]:
        with self._database.writing(Lock.NONE) as connection:
            row = {"id": message_id, "held_at": held_at, "content": b"".join(pieces)}
            connection.execute(held_messages.insert(), row)
            yield connection

    def read(self, message_id: str) -> bytes:
        with self._database.reading() as connection:
            content: bytes | None = connection.scalar(
                select(held_messages.c.content).where(by_key(held_messages.c.id, message_id))
            )
        if content is None:
            raise StoreError(f"the held message {message_id} is not in {self._database.name}")
        return content

    def remove(self, ids: Collection[str]) -> None:
        """What a failure leaves behind goes when it expires."""
        if not ids:
            return
        with contextlib.suppress(StoreError), self._database.writing(Lock.NONE) as connection:
            connection.execute(delete(held_messages).where(by_key(held_messages.c.id, *ids)))

    def older_than(self, before: float) -> Iterator[str]:
        old = ours(held_messages) & (held_messages.c.held_at < before)
        with self._database.reading() as connection:
            return iter(connection.scalars(select(held_messages.c.id).where(old)).all())


def held_copies(database: Database) -> HeldFiles | HeldRows:
    return HeldRows(database) if database.place.database else HeldFiles(database)
