"""Read the database on the mail path, straight from the driver: a query takes microseconds, and nothing is changed."""

import os
import sqlite3
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

from gatepost.settings.place import Place
from gatepost.store.errors import StoreError
from gatepost.store.names import FILE_NAME, REVISION


class Reader:
    """Safe to share between threads. Its SQL must be plain enough for any database."""

    def __init__(self, place: Place, since: str) -> None:
        """`since` is the migration that made the tables to be read."""
        self._since, self.organisation = since, place.organisation
        self._path = place.state_dir.absolute() / FILE_NAME
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.Lock()

    def rows(self, query: str, values: Mapping[str, object] | Sequence[object]) -> list[sqlite3.Row]:
        """No rows while the database is missing, or lacks those tables. Raises StoreError."""
        with self._lock:
            try:
                self._connection = self._connection or self._connect()
                return self._connection.execute(query, values).fetchall() if self._connection else []
            except (sqlite3.Error, OSError) as error:
                raise StoreError(f"{self._path}: {getattr(error, 'strerror', error)}") from None

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    def _connect(self) -> sqlite3.Connection | None:
        if not self._path.exists():
            return None
        # Not mode=ro where we may write: only a writer removes SQLite's temporary files when it closes.
        mode = "mode=rw" if os.access(self._path.parent, os.W_OK) else "mode=ro"
        if mode == "mode=ro" and not Path(f"{self._path}-wal").exists():
            mode += "&immutable=1"  # those files cannot be made, and nobody has it open
        connection = sqlite3.connect(f"{self._path.as_uri()}?{mode}", 1, uri=True, check_same_thread=False)
        connection.row_factory = sqlite3.Row
        try:
            connection.execute("PRAGMA query_only = ON")
            found = _revision(connection)
            if found > REVISION:
                raise StoreError(f"{self._path} has format {found}, from a newer Gatepost")
        except BaseException:
            connection.close()
            raise
        if found >= self._since:
            return connection
        connection.close()
        return None


def _revision(connection: sqlite3.Connection) -> str:
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'").fetchall():
        return ""
    return str(connection.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0] or "")
