"""Keep whole messages from a thread, so that mail never waits for the disk. One thread serves all organisations."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait

from gatepost.outage import Outage
from gatepost.store.bodies import Bodies
from gatepost.store.database import Database
from gatepost.store.errors import StoreError

_MOST_WAITING = 128 * 2**20  # bytes


class BodyWriter:
    def __init__(self, database: Database) -> None:
        self._bodies, self._queue = Bodies(database), database.shared(_Queue)
        self._last: Future[None] | None = None

    def add(self, message_id: str, received_at: float, raw: bytes, encrypt: bool = False) -> bool:
        """False if too much is waiting, and this one is dropped."""
        if not self._queue.make_room(len(raw)):
            return False
        self._last = self._queue.thread.submit(self._write, message_id, received_at, raw, encrypt)
        return True

    def close(self) -> None:
        if self._last:
            wait([self._last])

    def _write(self, message_id: str, received_at: float, raw: bytes, encrypt: bool) -> None:
        try:
            self._bodies.write(message_id, received_at, raw, encrypt)
            self._queue.outage.worked()
        except (OSError, StoreError) as error:
            self._queue.outage.failed(error)
        finally:
            self._queue.make_room(-len(raw))


class _Queue:
    def __init__(self) -> None:
        self.thread = ThreadPoolExecutor(1, "bodies")
        self.outage = Outage("keeping whole messages", "mail still flows")
        self._waiting, self._counting = 0, threading.Lock()

    def make_room(self, size: int) -> bool:
        with self._counting:
            if size > 0 and self._waiting >= _MOST_WAITING:
                return False
            self._waiting += size
            return True
