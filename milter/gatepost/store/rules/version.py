"""Tell running workers that there is something new to read."""

import secrets

from sqlalchemy import Connection, delete

from gatepost.store.names import ORGANISATION
from gatepost.store.rules.tables import policy_versions


def announce(connection: Connection) -> None:
    """In the transaction that makes the change. Not a counter, which a restored backup would repeat."""
    connection.execute(delete(policy_versions).where(policy_versions.c.organisation == ORGANISATION))
    connection.execute(policy_versions.insert().values(version=secrets.randbits(62)))
