"""Open the database, and bring it up to date."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event, inspect, text
from sqlalchemy.exc import DBAPIError

from gatepost.settings.place import Place
from gatepost.store.errors import StoreError
from gatepost.store.files import give_to_owner_of, make_private_folder
from gatepost.store.json_text import loads
from gatepost.store.names import FILE_NAME, REVISION
from gatepost.store.scope import name_organisation
from gatepost.store.secret import Secret

_MIGRATIONS = Path(__file__).parent / "migrations"


class Database:
    """Safe to share between threads. Close it before a fork: SQLite's connections do not survive one."""

    def __init__(self, place: Place) -> None:
        self.place, self.path = place, place.state_dir / FILE_NAME
        self._engine = create_engine(
            URL.create("sqlite", database=str(self.path)),
            connect_args={"timeout": 20, "isolation_level": None},
            json_serializer=partial(json.dumps, separators=(",", ":")),
            json_deserializer=loads,
            max_overflow=-1,
        )
        event.listen(self._engine, "connect", _set_up)
        event.listen(self._engine, "before_execute", name_organisation, retval=True)

    @property
    def organisation(self) -> str:
        return self.place.organisation

    def of(self, organisation: str) -> "Database":
        """The same connections, seen as another organisation."""
        view = copy(self)
        view.place = self.place.of(organisation)
        return view

    @classmethod
    def open(cls, place: Place) -> "Database":
        """Create or migrate it as needed. Raises StoreError."""
        database, state_dir = cls(place), place.state_dir
        try:
            make_private_folder(state_dir)
            # Never opened here if it exists: closing any descriptor drops this process's SQLite locks on the file.
            if not database.path.exists():
                database.path.touch(0o600)
                give_to_owner_of(state_dir, database.path)
            Secret(place).create()
        except OSError as error:
            raise StoreError(f"state_dir {state_dir} cannot be used: {error.strerror}") from None
        if database.revision() != REVISION:
            database._migrate()
        return database

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection.execution_options(organisation=self.organisation)
        except DBAPIError as error:
            raise StoreError(f"{self.path}: {error.orig}") from None

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, which holds the write lock from its start, so that what it reads stays true."""
        with self.reading() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def revision(self) -> str | None:
        with self.reading() as connection:
            if not inspect(connection).has_table("alembic_version"):
                return None
            return connection.scalar(text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self) -> None:
        from alembic import command, config  # slow to import, and seldom needed

        if (found := self.revision()) and found > REVISION:
            raise StoreError(f"{self.path} has format {found}, from a newer Gatepost. This one reads up to {REVISION}.")
        with self.writing() as connection:
            settings = config.Config(attributes={"connection": connection})
            settings.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
            command.upgrade(settings, "head")


def _set_up(connection: sqlite3.Connection, _: object) -> None:
    # FULL, because a held message must survive a power cut once we have answered 250.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
