"""A message is forgotten with its record, and an account once nobody has looked at it for as long."""

from sqlalchemy import delete, select, tuple_

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.mailbox.tables import mailbox_messages, mailboxes
from gatepost.store.scope import THIS_ORGANISATION, ours

_BATCH = 1000


def expire(database: Database, settings: Settings, now: float) -> None:
    before = now - settings.retention.records_days * 86400
    for column in (mailbox_messages.c.seen_at, mailboxes.c.checked_at):
        table, primary = column.table, list(column.table.primary_key)
        some = select(*primary).where(table.c.organisation == THIS_ORGANISATION, column < before).limit(_BATCH)
        while True:  # in short transactions, so that no worker is kept waiting
            with database.writing() as connection:
                if connection.execute(delete(table).where(ours(table), tuple_(*primary).in_(some))).rowcount < _BATCH:
                    break
