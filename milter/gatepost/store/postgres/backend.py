"""The database on a PostgreSQL server, which several nodes share."""

import hashlib
from typing import Any

from sqlalchemy import Connection, create_engine, text
from sqlalchemy.exc import DBAPIError

from gatepost.settings.place import DEFAULT_ORGANISATION, Place
from gatepost.store import secret
from gatepost.store.errors import StoreError, Unreachable
from gatepost.store.postgres.server import cause_of, server_at

_KEPT, _MOST = 3, 20  # connections of one process
# A node that freezes in a transaction must not keep the others waiting for ever.
_LOCK = "SELECT set_config('idle_in_transaction_session_timeout', '15s', true), pg_advisory_xact_lock(%s)"


class Postgres:
    def __init__(self, place: Place, **options: Any) -> None:
        self._place, self._server = place.of(DEFAULT_ORGANISATION), server_at(place.database or "")
        self.name = self._server.name
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=self._server.connect,
            pool_size=_KEPT,
            max_overflow=_MOST - _KEPT,
            pool_timeout=10,
            pool_pre_ping=True,
            pool_use_lifo=True,
            use_native_hstore=False,
            **options,
        )

    def make_files(self) -> None:
        """None yet: whether this node may make the key, only the database can say."""

    def connect(self) -> Connection:
        self._server.check()
        return self.engine.connect()

    def begin(self, connection: Connection) -> None:
        """The driver does."""

    def lock(self, connection: Connection, name: str) -> None:
        digest = hashlib.blake2b(ascii(name).encode(), digest_size=8, person=b"gatepost").digest()
        connection.exec_driver_sql(_LOCK, (int.from_bytes(digest, signed=True),))

    def admit(self, connection: Connection) -> None:
        """Check the database, and that this node has the others' key. Raises StoreError or OSError."""
        if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
            raise StoreError(f"{self.name} has the encoding {encoding}; make it with `createdb -E UTF8 -T template0`")
        key, path = secret.Secret(self._place), self._place.state_dir / secret.FILE_NAME
        if (theirs := connection.scalar(text("SELECT fingerprint FROM shared_key"))) is None:
            key.create()
            connection.execute(text("INSERT INTO shared_key VALUES (:ours)"), {"ours": key.fingerprint()})
        elif not path.exists() or key.fingerprint() != theirs:
            problem = "is not the key of" if path.exists() else "is missing, but there is a key for"
            raise StoreError(f"{path} {problem} {self.name}. All nodes must share it: copy it from the first one.")

    def failure(self, error: DBAPIError) -> StoreError:
        kind = Unreachable if error.connection_invalidated else StoreError
        return kind(f"{self.name}: {cause_of(error.orig)}")
