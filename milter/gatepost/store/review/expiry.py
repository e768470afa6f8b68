"""A review status goes with its message, and so does the message's line in the index."""

from sqlalchemy import delete

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.review.indexing import drop_stale
from gatepost.store.review.tables import reviews
from gatepost.store.scope import THIS_ORGANISATION


def expire(database: Database, settings: Settings, now: float) -> None:
    before = now - 86400 * max(settings.retention.records_days, settings.retention.quarantine_days)
    with database.writing() as connection:
        connection.execute(
            delete(reviews).where(reviews.c.organisation == THIS_ORGANISATION, reviews.c.received_at < before)
        )
    # Not the records in between, which do not change: a large site has hundreds of millions to count.
    drop_stale(database, now - 86400, expired=now - 86400 * settings.retention.records_days)
