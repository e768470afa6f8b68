"""Keep the console's search index up to date."""

import asyncio
import logging
import time
from collections.abc import Callable

from gatepost.settings.loading import Config
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.review.indexing import add_block, drop_stale
from gatepost.store.review.sources import Source

log = logging.getLogger(__name__)

_INTERVAL = 5.0
_WATCHED = 600.0  # seconds back in which late records are looked for; housekeeping looks at the rest
_PAUSE = 0.15  # longer than SQLite's longest sleep on a lock, so that a waiting worker gets its turn


async def keep_indexed(get_config: Callable[[], Config], database: Database) -> None:
    while True:
        try:
            for own in map(database.of, get_config().organisations):
                await asyncio.to_thread(drop_stale, own, time.time() - _WATCHED)
                for source in Source:
                    while await asyncio.to_thread(add_block, own, source, time.time()):
                        await asyncio.sleep(_PAUSE)
        except Exception as error:
            log.error("search index: %s", error, exc_info=not isinstance(error, StoreError | OSError))
        await asyncio.sleep(_INTERVAL)
