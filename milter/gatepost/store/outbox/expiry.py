"""Finished jobs, dead letters and the delivery log do not stay for ever."""

from sqlalchemy import ColumnElement, Table, delete, select

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.outbox.outbox import JobState
from gatepost.store.outbox.tables import digests, jobs, webhook_deliveries
from gatepost.store.people.tables import users
from gatepost.store.scope import THIS_ORGANISATION

_DAY = 86400
_BATCH = 1000


def expire(database: Database, settings: Settings, now: float) -> None:
    kept, dead = now - settings.outgoing.keep_days * _DAY, now - settings.outgoing.dead_days * _DAY
    _remove(database, jobs, (jobs.c.state == JobState.DONE) & (jobs.c.due_at < kept))
    _remove(database, jobs, (jobs.c.state == JobState.DEAD) & (jobs.c.due_at < dead))
    _remove(database, webhook_deliveries, webhook_deliveries.c.at < kept)
    with database.writing() as connection:
        connection.execute(delete(digests).where(digests.c.user_id.not_in(select(users.c.id))))


def _remove(database: Database, table: Table, old: ColumnElement[bool]) -> None:
    """In short transactions, so that a worker that must hold a message is not kept waiting."""
    some = select(table.c.id).where(table.c.organisation == THIS_ORGANISATION, old).limit(_BATCH)
    while True:
        with database.writing() as connection:
            if connection.execute(delete(table).where(table.c.id.in_(some))).rowcount < _BATCH:
                return
