"""The database as one file in state_dir."""

import sqlite3
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import DBAPIError

from gatepost.files import give_to_owner_of
from gatepost.settings.place import Place
from gatepost.store.errors import StoreError
from gatepost.store.names import FILE_NAME
from gatepost.store.secret import Secret


class Sqlite:
    def __init__(self, place: Place, **options: Any) -> None:
        self._place, self._path = place, place.state_dir / FILE_NAME
        self.name = str(self._path)
        self.engine = create_engine(
            URL.create("sqlite", database=self.name),
            connect_args={"timeout": 20, "isolation_level": None},
            max_overflow=-1,
            **options,
        )
        event.listen(self.engine, "connect", _set_up)

    def make_files(self) -> None:
        # Never opened here if it exists: closing any descriptor drops this process's SQLite locks on the file.
        if not self._path.exists():
            self._path.touch(0o600)
            give_to_owner_of(self._place.state_dir, self._path)
        Secret(self._place).create()

    def connect(self) -> Connection:
        return self.engine.connect()

    def begin(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def lock(self, connection: Connection, name: str) -> None:
        """The one write lock, which the transaction has, stands for all."""

    def failure(self, error: DBAPIError) -> StoreError:
        return StoreError(f"{self.name}: {error.orig}")


def _set_up(connection: sqlite3.Connection, _: object) -> None:
    # FULL, because a held message must survive a power cut once we have answered 250.
    # Without secure_delete, any write can leave a copy of a row in free space, where no erasure finds it.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")
