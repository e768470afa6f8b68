"""Apply retention, and tidy up after a process that was killed."""

import logging

from gatepost.settings.model import Retention
from gatepost.store.database import Database
from gatepost.store.quarantine import Quarantine
from gatepost.store.records import expire_records

log = logging.getLogger(__name__)

INTERVAL = 300.0
_DAY = 86400


def keep_house(database: Database, retention: Retention, now: float) -> None:
    """Raises StoreError."""
    quarantine = Quarantine(database)
    quarantine.recover(now)
    if messages := quarantine.expire(now - retention.quarantine_days * _DAY):
        log.info("%d held messages reached retention.quarantine_days, and were removed", messages)
    if records := expire_records(database, now - retention.records_days * _DAY):
        log.debug("%d records reached retention.records_days, and were removed", records)
