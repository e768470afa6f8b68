"""Work the outbox. Each lane has only a few jobs running at once, so a slow server holds up nothing but its own."""

import asyncio
import importlib
import logging
import pkgutil
import random
import time
from collections import Counter
from collections.abc import Callable
from functools import cache

from gatepost.jobs import handlers
from gatepost.jobs.context import Context, GiveUp, TryAgain
from gatepost.settings.loading import Config
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.outbox.outbox import LEASE, Claim, Outbox

log = logging.getLogger(__name__)

AT_ONCE = 128
IN_A_LANE = 2
_POLL = 0.5
_LONGEST_RUN = 600.0
_FIRST_PAUSE, _LONGEST_PAUSE = 15.0, 6 * 3600.0


async def run_jobs(get_config: Callable[[], Config], database: Database) -> None:
    """Until it is cancelled."""
    outbox = Outbox(database)
    running: dict[asyncio.Task[None], str] = {}
    try:
        while True:
            running = {task: lane for task, lane in running.items() if not task.done()}
            full = [lane for lane, count in Counter(running.values()).items() if count >= IN_A_LANE]
            try:
                job = await asyncio.to_thread(outbox.claim, time.time(), full) if len(running) < AT_ONCE else None
            except Exception as error:
                log.error("jobs: %s", error, exc_info=not isinstance(error, StoreError))
                await asyncio.sleep(10)
                continue
            if job:
                running[asyncio.create_task(work(Context(get_config(), database, job)))] = job.lane
            elif running:
                await asyncio.wait(running, timeout=_POLL, return_when=asyncio.FIRST_COMPLETED)
            else:
                await asyncio.sleep(_POLL)
    finally:
        for task in running:
            task.cancel()
        await asyncio.gather(*running, return_exceptions=True)


async def run_due(config: Config, database: Database, now: float | None = None) -> int:
    """Work one job at a time until none is due, and say how many that was."""
    outbox, count = Outbox(database), 0
    while job := await asyncio.to_thread(outbox.claim, now or time.time()):
        await work(Context(config, database, job), now)
        count += 1
    return count


async def work(context: Context, now: float | None = None) -> None:
    """One attempt, and its acknowledgement."""
    outbox, job = context.outbox, context.job
    renewing = asyncio.create_task(_keep_lease(outbox, job))
    try:
        if not (error := await _attempt(context)):
            await asyncio.to_thread(outbox.finish, job, now or time.time())
        elif isinstance(error, GiveUp) or job.attempts >= context.settings.outgoing.attempts:
            log.error("%s job %s is a dead letter: %s", job.kind, job.id, _cause(error))
            await asyncio.to_thread(outbox.bury, job, now or time.time(), _cause(error))
        else:
            log.warning("%s job %s will be tried again: %s", job.kind, job.id, _cause(error))
            await asyncio.to_thread(outbox.retry, job, (now or time.time()) + pause(job.attempts), _cause(error))
    except asyncio.CancelledError:
        # Handed back, so that the next start need not wait for the lease to run out.
        await asyncio.to_thread(outbox.retry, job, time.time(), "it was interrupted by a shutdown")
        raise
    except StoreError as error:
        log.error("%s job %s was not acknowledged, and will run again: %s", job.kind, job.id, error)
    finally:
        renewing.cancel()


def pause(attempts: int) -> float:
    """It doubles, and is spread so that a server that comes back does not get everything at once."""
    return min(_FIRST_PAUSE * 2.0 ** (attempts - 1), _LONGEST_PAUSE) * random.uniform(1, 1.25)


async def _attempt(context: Context) -> Exception | None:
    job = context.job
    if job.kind not in _kinds():  # a node with a newer version may know it
        return TryAgain(f"this Gatepost has no handler for {job.kind!r}")
    if job.attempts > context.settings.outgoing.attempts:
        return GiveUp("its last attempt was cut short")
    try:
        handler = importlib.import_module(f"{handlers.__name__}.{job.kind}")
        async with asyncio.timeout(_LONGEST_RUN):
            await handler.run(context.outbox.open(job.payload), context)
    except Exception as error:
        if not isinstance(error, TryAgain | GiveUp | OSError | StoreError):
            log.exception("%s job %s failed", job.kind, job.id)
        return error
    return None


async def _keep_lease(outbox: Outbox, job: Claim) -> None:
    while True:
        await asyncio.sleep(LEASE / 3)
        try:
            await asyncio.to_thread(outbox.renew, job, time.time())
        except StoreError as error:
            log.warning("the lease of job %s was not renewed: %s", job.id, error)


def _cause(error: Exception) -> str:
    return str(error) or ("it took too long" if isinstance(error, TimeoutError) else type(error).__name__)


@cache
def _kinds() -> frozenset[str]:
    return frozenset(module.name for module in pkgutil.iter_modules(handlers.__path__))
