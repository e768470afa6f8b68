"""Finished jobs, dead letters and the delivery log do not stay for ever."""

from sqlalchemy import delete, select

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.expiring import expire_rows
from gatepost.store.outbox.outbox import JobState
from gatepost.store.outbox.tables import digests, jobs, webhook_deliveries
from gatepost.store.people.tables import users
from gatepost.store.scope import ours

_DAY = 86400


def expire(database: Database, settings: Settings, now: float) -> None:
    kept, dead = now - settings.outgoing.keep_days * _DAY, now - settings.outgoing.dead_days * _DAY
    expire_rows(database, jobs, (jobs.c.state == JobState.DONE) & (jobs.c.due_at < kept))
    expire_rows(database, jobs, (jobs.c.state == JobState.DEAD) & (jobs.c.due_at < dead))
    expire_rows(database, webhook_deliveries, webhook_deliveries.c.at < kept)
    with database.writing() as connection:
        connection.execute(
            delete(digests).where(ours(digests), digests.c.user_id.not_in(select(users.c.id).where(ours(users))))
        )
