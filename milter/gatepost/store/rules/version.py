"""Tell running workers that there is something new to read."""

import secrets

from sqlalchemy import Connection, delete

from gatepost.store.rules.tables import policy_versions
from gatepost.store.scope import THIS_ORGANISATION


def announce(connection: Connection) -> None:
    """In the transaction that makes the change. Not a counter, which a restored backup would repeat."""
    connection.execute(delete(policy_versions).where(policy_versions.c.organisation == THIS_ORGANISATION))
    connection.execute(policy_versions.insert().values(version=secrets.randbits(62)))
