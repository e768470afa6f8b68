"""The work on one account. Each function takes the account's lease, and may be run again after any interruption.

They block, and raise Busy, MailboxError or StoreError. Each returns a count of what it did.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from gatepost.learn.lesson import Label
from gatepost.mailbox.desk import Desk
from gatepost.mailbox.filing import Filer
from gatepost.mailbox.following import Follower, entry_of
from gatepost.mailbox.provider import Account, CheckpointExpired, Item, Mailbox, MailboxError, Place, Refused
from gatepost.store.errors import StoreError
from gatepost.store.mailbox.ledger import Busy, Progress

log = logging.getLogger(__name__)

_DAY = 86400
_SKEW = 3600  # seconds by which a server's clock may differ from ours
_JUNK_DAYS = 30  # how far back the first run looks for mail that may yet be rescued
_CATCH_UP_DAYS = 7
_BATCH_BYTES, _BATCH = 2**22, 100


class Stopped(Exception):
    """The pass was asked to stop, and the next one goes on from there."""


def one_pass(desk: Desk, account: Account, mailbox: Mailbox, stop: threading.Event | None = None) -> Counter[str]:
    """Judge what has arrived, and learn from what the user has done."""
    filer = Filer(desk, account, mailbox)
    with filer.ledger.leased():
        _follow(filer, stop)
    return filer.counts


def rescan(desk: Desk, account: Account, mailbox: Mailbox, since: float, until: float) -> Counter[str]:
    """Judge the inbox and Junk again. What the user has settled gets new tags at most."""
    filer = Filer(desk, account, mailbox)
    with filer.ledger.leased():
        _follow(filer, None)  # or we might undo a move that we have not seen yet
        items = [item for place in (Place.INBOX, Place.JUNK) for item in mailbox.between(place, since, until)]
        _each(filer, items, partial(_judge_again, filer))
    return filer.counts


def train(desk: Desk, account: Account, mailbox: Mailbox, since: float, until: float) -> Counter[str]:
    """Learn the inbox as ham, Junk as spam, and Sent; but not mail that is there by our own verdict."""
    filer = Filer(desk, account, mailbox)
    with filer.ledger.leased():
        for place, label in ((Place.SENT, Label.SENT), (Place.INBOX, Label.HAM), (Place.JUNK, Label.SPAM)):
            _train(filer, mailbox.between(place, since, until), label)
    return filer.counts


def _follow(filer: Filer, stop: threading.Event | None) -> None:
    ledger, now = filer.ledger, time.time()
    if not (progress := ledger.progress()):
        _first_run(filer, stop)
        return
    horizon = max(progress.started_at - _SKEW, now - filer.desk.settings.retention.records_days * _DAY)
    try:
        for page in filer.mailbox.changes(progress.checkpoint, [each.ref for each in ledger.watched()]):
            _each(filer, page.items, Follower(filer, horizon).follow, stop)
            if page.checkpoint not in (None, progress.checkpoint):
                ledger.advance(progress := progress._replace(checkpoint=page.checkpoint or ""))
    except CheckpointExpired as error:
        log.info("%s: %s; catching up by date", filer.account.key, error)
        checkpoint, since = filer.mailbox.checkpoint(), progress.checked_at - _CATCH_UP_DAYS * _DAY
        follower = Follower(filer, horizon, listing=True)
        for place in (Place.INBOX, Place.JUNK, Place.SENT):
            start = max(since, progress.started_at) if place is Place.SENT else since
            _each(filer, filer.mailbox.between(place, start, now + _DAY), follower.follow, stop)
        ledger.advance(progress := progress._replace(checkpoint=checkpoint))
    if now - progress.checked_at > _SKEW:  # seldom, to spare a small server's disk
        ledger.advance(progress._replace(checked_at=now))


def _first_run(filer: Filer, stop: threading.Event | None) -> None:
    now, mailbox = time.time(), filer.mailbox
    # Listed first: mail that came between a checkpoint and the listing would pass for existing mail.
    junk = list(mailbox.between(Place.JUNK, now - _JUNK_DAYS * _DAY, now + _DAY))
    recent = list(mailbox.between(Place.INBOX, now - _SKEW, now + _DAY))
    checkpoint = mailbox.checkpoint()
    _each(filer, recent + junk, Follower(filer, now).note_existing, stop)
    filer.ledger.advance(Progress(checkpoint, now, now))
    offer = "%s is new, and the mail that it holds is left alone. To learn from it: gatepost mailbox train --account %s"
    log.warning(offer, filer.account.key, filer.account.address)


def _judge_again(filer: Filer, item: Item) -> None:
    if not (raw := filer.fetch(item.ref)):
        return
    desk, account, fresh = filer.desk, filer.account, entry_of(item, raw)
    known = filer.ledger.by_ref(item.ref) or filer.ledger.by_digest(fresh.digest)
    entry = replace(known, ref=item.ref, place=item.place) if known else fresh
    in_line = None if entry.ours else desk.judged_in_line(account, raw, item.received)
    ruling = desk.judge_again(account, raw, entry.record_id or (in_line.record_id if in_line else ""))
    filer.counts["judged"] += 1
    # Mail from before the first run, which nobody has labelled. What others put in Junk stays there.
    untouched = item.place is Place.INBOX and entry.junk is None and not (in_line and in_line.released)
    if (entry.ours and known and known.place == item.place) or (untouched and not entry.ours):
        filer.file(entry, ruling)
    else:
        if not entry.record_id:
            filer.ledger.save(entry := replace(entry, record_id=ruling.record_id))
        filer.retag(entry, ruling.tags)


def _train(filer: Filer, items: Iterable[Item], label: Label) -> None:
    desk, account, batch = filer.desk, filer.account, list[bytes]()

    def teach() -> None:
        desk.teach(account, batch, label, archive=True)
        filer.counts[label.value] += len(batch)
        batch.clear()

    def take(item: Item) -> None:
        if not (raw := filer.fetch(item.ref)) or not raw.strip():
            return
        known = filer.ledger.by_ref(item.ref) or filer.ledger.by_digest(entry_of(item, raw).digest)
        in_line = desk.judged_in_line(account, raw, item.received) if label is Label.SPAM else None
        # A correction is learned already, and as an archive it would also vouch for a bank account.
        if not ((known and (known.ours or known.junk is not None)) or (in_line and in_line.unwanted)):
            batch.append(raw)
        if len(batch) >= _BATCH or sum(map(len, batch)) >= _BATCH_BYTES:
            teach()

    _each(filer, items, take)
    teach()


def _each(
    filer: Filer, items: Iterable[Item], work: Callable[[Item], None], stop: threading.Event | None = None
) -> None:
    """One message that cannot be dealt with must not hold up all those behind it."""
    for item in items:
        if stop and stop.is_set():
            raise Stopped
        try:
            work(item)
        except Exception as error:
            if isinstance(error, MailboxError | StoreError | Busy) and not isinstance(error, Refused):
                raise
            filer.counts["failed"] += 1
            unforeseen = not isinstance(error, Refused)
            log.error("%s: message %s is left as it is: %s", filer.account.key, item.ref, error, exc_info=unforeseen)
