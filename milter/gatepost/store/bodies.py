"""Delivered mail, kept whole where a site opts in: `bodies/HOUR/ID.kept`, a line of JSON and then the message."""

import contextlib
import json
import os
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gatepost.outage import Outage
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.files import make_private_folder
from gatepost.store.secret import Secret

FORMAT, SEALED_FORMAT = 1, 2
_PURPOSE = "kept mail"
_MOST_WAITING = 128 * 2**20  # bytes


class Bodies:
    """Every method blocks."""

    def __init__(self, database: Database) -> None:
        self._folder = database.place.state_dir / "bodies"
        self._secret = Secret(database.place)

    def write(self, message_id: str, received_at: float, raw: bytes, encrypt: bool = False) -> None:
        """Raises OSError or StoreError. Not synced: it was delivered, and `read` sees if this copy is cut short."""
        content = self._secret.seal(_PURPOSE, raw) if encrypt else raw
        head = {"format": SEALED_FORMAT if encrypt else FORMAT, "size": len(content)}
        path = self._path(message_id, received_at)
        make_private_folder(path.parent)
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.writelines((json.dumps(head).encode(), b"\n", content))

    def read(self, message_id: str, received_at: float) -> bytes | None:
        """None if it was not kept whole. Raises StoreError."""
        path = self._path(message_id, received_at)
        try:
            with path.open("rb") as file:
                head, raw = json.loads(file.readline()), file.read()
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return None
        except OSError as error:
            raise StoreError(f"{path} cannot be read: {error.strerror}") from None
        if head["format"] > SEALED_FORMAT:
            raise StoreError(f"{path} has format {head['format']}, from a newer Gatepost")
        if len(raw) != head["size"]:
            return None
        return self._secret.unseal(_PURPOSE, raw) if head["format"] == SEALED_FORMAT else raw

    def remove(self, message_id: str, received_at: float) -> None:
        """Raises OSError."""
        self._path(message_id, received_at).unlink(missing_ok=True)

    def expire(self, before: float) -> int:
        """Raises OSError."""
        removed, last = 0, _hour(before)
        for folder in (each for each in self._folder.glob("[0-9]*") if each.name <= last):
            for path in folder.glob("*.kept"):
                with contextlib.suppress(FileNotFoundError):
                    if folder.name < last or path.stat().st_mtime < before:
                        path.unlink()
                        removed += 1
            if folder.name < last:
                with contextlib.suppress(OSError):
                    folder.rmdir()
        return removed

    def _path(self, message_id: str, received_at: float) -> Path:
        if not re.fullmatch("[0-9a-f]+", message_id):
            raise StoreError(f"{message_id!r} is not the id of a message")
        return self._folder / _hour(received_at) / f"{message_id}.kept"


class BodyWriter:
    """Writes in a thread, so that mail never waits for the disk."""

    def __init__(self, database: Database) -> None:
        self._bodies = Bodies(database)
        self._thread = ThreadPoolExecutor(1, "bodies")
        self._outage = Outage("keeping whole messages", "mail still flows")
        self._waiting, self._counting = 0, threading.Lock()

    def add(self, message_id: str, received_at: float, raw: bytes, encrypt: bool = False) -> bool:
        """False if too much is waiting, and this one is dropped."""
        with self._counting:
            if self._waiting >= _MOST_WAITING:
                return False
            self._waiting += len(raw)
        self._thread.submit(self._write, message_id, received_at, raw, encrypt)
        return True

    def close(self) -> None:
        self._thread.shutdown()

    def _write(self, message_id: str, received_at: float, raw: bytes, encrypt: bool) -> None:
        try:
            self._bodies.write(message_id, received_at, raw, encrypt)
            self._outage.worked()
        except (OSError, StoreError) as error:
            self._outage.failed(error)
        finally:
            with self._counting:
                self._waiting -= len(raw)


def _hour(when: float) -> str:
    return time.strftime("%Y-%m-%dT%H", time.gmtime(when))
