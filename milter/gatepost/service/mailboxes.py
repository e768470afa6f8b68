"""The process that watches mailboxes: `gatepost mailbox`, or a child of `gatepost serve`."""

import asyncio
import logging
import signal
import threading
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gatepost.jobs import housekeeping
from gatepost.mailbox.desk import Desk
from gatepost.mailbox.runner import Runner, Source
from gatepost.mailbox.thrift import be_thrifty
from gatepost.policy.weights import check_names
from gatepost.service.logs import set_up_logging
from gatepost.settings.document import SettingsError
from gatepost.settings.loading import Config, load_config
from gatepost.settings.mailbox import MailboxSettings
from gatepost.store.database import Database
from gatepost.store.errors import StoreError

log = logging.getLogger(__name__)


@contextmanager
def sources(settings: MailboxSettings) -> Iterator[list[Source]]:
    """A provider that is not used is not imported."""
    found = []
    if settings.imap:
        from gatepost.doors.imap.account import ImapProvider

        found.append(Source("imap", ImapProvider(settings.imap), settings.poll))
    if google := settings.google:
        from gatepost.doors.google.workspace import Workspace

        found.append(Source("google", Workspace(google), google.poll, google.discover))
    if microsoft := settings.microsoft:
        from gatepost.doors.microsoft.tenant import Tenant

        found.append(Source("microsoft", Tenant(microsoft), microsoft.poll, microsoft.discover))
    with ExitStack() as stack:
        for each in found:
            stack.callback(each.provider.close)
        yield found


async def watch(config: Config, database: Database, reloads: AsyncIterator[Config], dry_run: bool = False) -> None:
    """Starts afresh with each of `reloads`, and returns when they end."""
    be_thrifty()
    current: Config | None = config
    while current:
        stop = threading.Event()
        running = asyncio.ensure_future(asyncio.to_thread(_run, current, database, dry_run, stop))
        news = asyncio.ensure_future(anext(reloads, None))
        try:
            await asyncio.wait([running, news], return_when=asyncio.FIRST_COMPLETED)
        finally:
            stop.set()
        await running
        current = await news


async def watch_alone(config: Config, path: Path | None, database: Database, dry_run: bool) -> None:
    """With the signals and the retention that `serve` would see to."""
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)

    async def reloads() -> AsyncIterator[Config]:
        nonlocal config
        log.info("ready")
        while await signals.get() == signal.SIGHUP:
            try:
                check_names(new := load_config(path))
                if new.settings.state_dir != config.settings.state_dir:
                    raise SettingsError("a change of state_dir needs a restart")
            except SettingsError as error:
                log.error("the old settings stay in force: %s", error)
                continue
            config = new
            set_up_logging(config.settings.log)
            yield config
            log.info("settings reloaded")

    async def keep_house() -> None:
        while True:
            if not (dry_run or config.settings.dry_run):
                await asyncio.to_thread(tidy, config, database)
            await asyncio.sleep(housekeeping.INTERVAL)

    chore = asyncio.create_task(keep_house())
    try:
        await watch(config, database, reloads(), dry_run)
    finally:
        chore.cancel()


def tidy(config: Config, database: Database) -> None:
    try:
        housekeeping.keep_house(database, config.settings, time.time())
    except (StoreError, OSError) as error:
        log.error("housekeeping: %s", error)


def _run(config: Config, database: Database, dry_run: bool, stop: threading.Event) -> None:
    if not (settings := config.settings.mailbox):
        stop.wait()
        return
    with sources(settings) as found, closing(Desk(config, database, dry_run)) as desk:
        Runner(desk, found, settings.at_once).run(stop)
