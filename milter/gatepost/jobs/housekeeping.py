"""Apply retention, tidy up after a process that was killed, and queue the digests that are due."""

import asyncio
import importlib
import logging
import time
from collections.abc import Callable
from pathlib import Path

from gatepost import store
from gatepost.settings.loading import Config
from gatepost.settings.model import Settings
from gatepost.store.bodies import Bodies
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.memory.memory import Memory
from gatepost.store.outbox.digests import schedule_digests
from gatepost.store.quarantine import Quarantine
from gatepost.store.records import expire_records, expire_samples

log = logging.getLogger(__name__)

INTERVAL = 300.0
_DAY = 86400


async def keep_houses(get_config: Callable[[], Config], database: Database) -> None:
    """Every organisation's, until it is cancelled. It does no harm that other nodes do the same."""
    while True:
        for name, config in get_config().organisations.items():
            try:
                await asyncio.to_thread(keep_house, database.of(name), config.settings, time.time())
            except Exception as error:
                log.error("housekeeping: %s", error, exc_info=not isinstance(error, StoreError | OSError))
        await asyncio.sleep(INTERVAL)


def keep_house(database: Database, settings: Settings, now: float) -> None:
    """Raises StoreError or OSError."""
    quarantine, retention = Quarantine(database), settings.retention
    quarantine.recover(now)
    if messages := quarantine.expire(now - retention.quarantine_days * _DAY):
        log.info("%d held messages reached retention.quarantine_days, and were removed", messages)
    if records := expire_records(database, now - retention.records_days * _DAY):
        log.debug("%d records reached retention.records_days, and were removed", records)
    days = (retention.correspondents_days, retention.threads_days, retention.records_days)
    Memory(database).expire(*(now - each * _DAY for each in days))
    expire_samples(database, now - settings.learning.keep_days * _DAY)
    # Only its record leads to a body.
    Bodies(database).expire(now - min(retention.bodies_days, retention.records_days) * _DAY)
    _expire_areas(database, settings, now)
    schedule_digests(database, settings.outgoing.digest, now)


def _expire_areas(database: Database, settings: Settings, now: float) -> None:
    """Call `expire` in each store/AREA/expiry.py. One that fails does not keep the others' data alive."""
    for path in sorted(Path(store.__file__).parent.glob("*/expiry.py")):
        area = path.parent.name
        try:
            importlib.import_module(f"{store.__name__}.{area}.expiry").expire(database, settings, now)
        except Exception as error:
            log.error("expiry of %s: %s", area, error, exc_info=not isinstance(error, StoreError | OSError))
