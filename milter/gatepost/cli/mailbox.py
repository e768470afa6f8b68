"""gatepost mailbox"""

import asyncio
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from gatepost.cli.common import ConfigPath, complain, fail
from gatepost.cli.rescan import period
from gatepost.mail.domains import normal_address
from gatepost.mail.text import printable
from gatepost.settings.loading import Config, load_config

if TYPE_CHECKING:
    from gatepost.mailbox.desk import Desk
    from gatepost.mailbox.provider import Account, Mailbox

Work = Callable[["Desk", "Account", "Mailbox"], Counter[str]]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be done, and change nothing.")]
Only = Annotated[str, typer.Option("--account", metavar="ADDRESS", help="This account alone.")]
Since = Annotated[str, typer.Option(metavar="WHEN", help="A date, a time or an age, such as 12h.")]
Until = Annotated[str, typer.Option(metavar="WHEN", help="The same. A date includes that day.")]

app = typer.Typer(rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def mailbox(
    context: typer.Context,
    config: ConfigPath = None,
    once: Annotated[bool, typer.Option("--once", help="Make one pass over each account, and stop.")] = False,
    dry_run: DryRun = False,
) -> None:
    """Watch mailboxes: judge new mail, file it, and learn from what their users move."""
    if context.invoked_subcommand:
        context.default_map = {context.invoked_subcommand: {"config": config, "dry_run": dry_run}}
        return
    loaded = _load(config)
    from gatepost.mailbox.passes import one_pass
    from gatepost.service import mailboxes
    from gatepost.service.lean import open_database

    with closing(open_database(loaded.settings.place)) as database:
        if not once:
            asyncio.run(mailboxes.watch_alone(loaded, config, database, dry_run))
            return
        if not (dry_run or loaded.settings.dry_run):
            mailboxes.tidy(loaded, database)
    _for_each(loaded, "", dry_run, one_pass)


@app.command()
def rescan(
    config: ConfigPath = None, since: Since = "7d", until: Until = "", account: Only = "", dry_run: DryRun = False
) -> None:
    """Fetch mail from the inbox and Junk, judge it again, and relabel and move it. Users' corrections stand."""
    from gatepost.mailbox import passes

    start, end = period(since, until)
    _for_each(_load(config), account, dry_run, partial(passes.rescan, since=start, until=end))


@app.command()
def train(
    config: ConfigPath = None, since: Since = "365d", until: Until = "", account: Only = "", dry_run: DryRun = False
) -> None:
    """Learn the inbox as ham, Junk as spam, and correspondents from Sent. Tidy the folders first."""
    from gatepost.mailbox import passes

    start, end = period(since, until)
    _for_each(_load(config), account, dry_run, partial(passes.train, since=start, until=end))


def _load(path: ConfigPath) -> Config:
    from gatepost.policy.weights import check_names
    from gatepost.service.logs import set_up_logging

    config = load_config(path)
    if not config.settings.mailbox:
        fail(f"{path or 'Without --config, Gatepost'} names no mailbox. Add a `mailbox:` section; see docs/mailbox.md.")
    check_names(config)
    set_up_logging(config.settings.log)
    return config


def _for_each(config: Config, only: str, dry_run: bool, work: Work) -> None:
    """An account that fails does not keep the others from their turn."""
    from gatepost.mailbox.desk import Desk
    from gatepost.mailbox.provider import MailboxError
    from gatepost.service.mailboxes import sources
    from gatepost.store.database import Database

    assert config.settings.mailbox
    accounts, failed = list["Account"](), False
    with (
        closing(Database.open(config.settings.place)) as database,
        sources(config.settings.mailbox) as found,
        closing(Desk(config, database, dry_run)) as desk,
    ):
        for source in found:
            try:
                accounts += (e for e in source.provider.accounts() if not only or e.address == normal_address(only))
            except MailboxError as error:
                failed = True
                complain(f"{source.name}: {error}")
        if only and not (accounts or failed):
            fail(f"no account has the address {only}")
        for account in accounts:
            try:
                counts = _when_free(desk, account, work)
            except MailboxError as error:
                failed = True
                complain(f"{account.key}: {error}")
                continue
            failed |= bool(counts["failed"])
            done = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "nothing to do"
            print(f"{printable(account.key)}: {done}{' (dry run)' * desk.dry_run}")
    if failed:
        raise typer.Exit(1)


def _when_free(desk: "Desk", account: "Account", work: Work) -> Counter[str]:
    from gatepost.mailbox.provider import MailboxError
    from gatepost.store.mailbox.ledger import LEASE, Busy

    deadline = time.monotonic() + 2 * LEASE
    with closing(account.open()) as connected:
        while time.monotonic() < deadline:
            try:
                return work(desk, account, connected)
            except Busy:
                time.sleep(0.5)
    raise MailboxError("another process is working this account; try again later")
