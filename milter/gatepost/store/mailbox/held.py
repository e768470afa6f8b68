"""Mail that was held and is now in a mailbox has been released."""

from sqlalchemy import select

from gatepost.store.database import Database
from gatepost.store.scope import THIS_ORGANISATION
from gatepost.store.tables import held, records


def was_held(database: Database, record_id: str) -> bool:
    """For anyone, in our quarantine or in the mail server's hold queue. It blocks, and raises StoreError."""
    for_all = select(records.c.id).filter_by(organisation=THIS_ORGANISATION, id=record_id, action="quarantine")
    for_some = select(held.c.id).filter_by(organisation=THIS_ORGANISATION, id=record_id)
    with database.reading() as connection:
        return connection.execute(for_all.union(for_some)).first() is not None
