"""What every in-line door does with a message: have it judged, apply rate limits, sign, hold copies, keep a record.

A door calls `admit`, acts on the passage, and then calls `settle` before it answers the sender.
"""

import asyncio
import logging
import time
from collections.abc import Iterator
from dataclasses import replace

from gatepost.auth.resolver import Resolver
from gatepost.banner.warn import wants_banner, warned
from gatepost.engine import Engine, resolver_for
from gatepost.mail.domains import normal_address
from gatepost.mail.envelope import Envelope
from gatepost.mail.slices import aside_if_large
from gatepost.metrics import metrics
from gatepost.passage import Arrival, Passage
from gatepost.policy.actions import Action, Outcome, one_answer
from gatepost.policy.edits import HeaderEdits
from gatepost.policy.judgement import Judgement
from gatepost.policy.marks import delivery_edits, release_edits
from gatepost.reply import Reply
from gatepost.report import Reporter
from gatepost.settings.loading import Config
from gatepost.settings.model import RateLimit, Settings
from gatepost.signing.signer import Signer
from gatepost.signing.transit import is_ours_to_sign, with_signatures
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.held_file import HeldMessage
from gatepost.store.quarantine import Quarantine
from gatepost.store.rate_limits import RateLimiter
from gatepost.store.rules.tally import Tally

__all__ = ["MESSAGE_TOO_BIG", "OUR_FAULT", "TOO_MANY_RECIPIENTS", "Arrival", "Gate", "Passage"]

log = logging.getLogger(__name__)

OUR_FAULT = Reply(451, "4.3.0 The mail filter has a temporary problem. Please try again later")
MESSAGE_TOO_BIG = Reply(552, "5.3.4 The message is too big for this mail filter")
TOO_MANY_RECIPIENTS = Reply(452, "4.5.3 Too many recipients")  # the sender sends the rest again (RFC 5321 4.5.3.1.10)

_LONGEST_JUDGING = 60.0
_PATIENCE = 0.5  # seconds that a sender waits for the memory to be written


class Gate:
    def __init__(self, config: Config, database: Database) -> None:
        self._resolver = resolver_for(config.settings.dns)
        self._engine = Engine(config, self._resolver)
        self._engine.prepare()
        self._signer = Signer(config)
        self._limiter = RateLimiter(config.settings.redis)
        self._quarantine = Quarantine(database)
        self._reporter = Reporter(database, self.fault)
        self._tally = Tally(database)
        self._metrics = metrics()
        self._retiring: set[Engine | Resolver | RateLimiter] = set()

    @property
    def settings(self) -> Settings:
        return self._engine.settings

    def reload(self, config: Config) -> None:
        """Messages that are under way finish as they began."""
        old, new = self.settings, config.settings
        if new.dns != old.dns:
            self._retire(self._resolver, after=old.dns.timeout + 1)
            self._resolver = resolver_for(new.dns)
        if new.redis != old.redis:
            self._retire(self._limiter, after=5)
            self._limiter = RateLimiter(new.redis)
        retired, self._engine = self._engine, Engine(config, self._resolver)
        self._engine.prepare()
        self._signer = Signer(config)
        self._retire(retired, after=_LONGEST_JUDGING)

    async def close(self) -> None:
        while self._retiring:
            await self._retiring.pop().close()
        await self._engine.close()
        await self._resolver.close()
        await self._limiter.close()
        await asyncio.to_thread(self._reporter.close)
        await asyncio.to_thread(self._tally.close)

    async def admit(self, arrival: Arrival) -> Passage:
        engine, signer, start = self._engine, self._signer, time.perf_counter()
        settings = engine.settings
        examination = await engine.examine(arrival.raw, arrival.envelope, whole=arrival.whole)
        self._metrics.seconds.observe(time.perf_counter() - start)
        judgement = replace(examination.judgement, id=arrival.id) if arrival.id else examination.judgement
        over_limit, judgement = await self._rate_limited(judgement, settings)
        if judgement is not examination.judgement:
            examination = examination._replace(judgement=judgement)
        outcome = _outcome(judgement, arrival, settings)
        if outcome.action in (Action.DEFER, Action.REJECT):
            refusal = _refusal(outcome, judgement, over_limit)
            return Passage(arrival, examination, outcome, HeaderEdits(), refusal, over_limit=over_limit)
        if arrival.server_holds and not outcome.deliver:
            passage = Passage(arrival, examination, outcome, release_edits(judgement, settings.hostname))
            return await self._signed(passage, signer, settings)
        edits = delivery_edits(judgement, outcome, settings)
        passage = Passage(arrival, examination, outcome, edits, over_limit=over_limit)
        if wants_banner(passage, settings):
            passage = await self._with_banner(passage, settings)
        passage = await self._signed(passage, signer, settings)
        return await self._hold(passage) if outcome.hold else passage

    async def settle(self, passage: Passage, failure: Reply | None = None) -> None:
        """`failure` is what the sender hears if the message could not be passed on after all.

        Never raises: the next hop may have the message by now, and another answer would bring it a second copy.
        """
        if passage.stored:
            finish = self._quarantine.withdraw if failure else self._quarantine.confirm
            try:
                await asyncio.to_thread(finish, passage.judgement.id)
            except Exception as error:
                # The copy is on disk, and housekeeping will make it final.
                self.fault("quarantine", error)
        try:
            await self._report(passage, failure or passage.refusal)
        except Exception as error:
            self.fault("report", error)

    def fault(self, kind: str, error: Exception) -> Reply:
        """Log and count a fault of ours. The answer shows no internals, and asks the sender to try again."""
        foreseen = isinstance(error, StoreError | OSError)
        log.error("%s: %s", kind, error, exc_info=None if foreseen else error)
        self.count_fault(kind)
        return OUR_FAULT

    def count_fault(self, kind: str) -> None:
        self._metrics.faults.labels(kind).inc()

    async def _report(self, passage: Passage, refusal: Reply | None) -> None:
        record = self._reporter.report(passage, refusal, self.settings)
        # A deferred message comes again, and is counted then.
        if passage.judgement.rules.matched and record.row["action"] != Action.DEFER:
            self._tally.add(passage.judgement.rules, with_entries=not self.settings.dry_run)
        # The very next message may be the one that changes this account, or answers this one.
        if record.sighting and record.sighting.honest and (record.sighting.accounts or record.sighting.written_to):
            writing = asyncio.ensure_future(asyncio.to_thread(self._reporter.recorder.hurry))
            await asyncio.wait([writing], timeout=_PATIENCE)

    def _retire(self, part: Engine | Resolver | RateLimiter, after: float) -> None:
        async def close() -> None:
            if part in self._retiring:
                self._retiring.remove(part)
                await part.close()

        self._retiring.add(part)
        asyncio.get_running_loop().call_later(after, lambda: asyncio.ensure_future(close()))

    async def _rate_limited(self, judgement: Judgement, settings: Settings) -> tuple[bool, Judgement]:
        for kind, name, limit in _rate_limits(judgement.facts.envelope, settings):
            allowed = await self._limiter.allows(f"{kind} {name}", limit)
            if self._limiter.degraded:
                judgement.skipped["shared_rate_limits"] = "Redis is unavailable"
            if not allowed:
                reason = f"the {kind} is over its rate limit"
                deferred = (each._replace(action=Action.DEFER, reason=reason) for each in judgement.decisions)
                return True, replace(judgement, decisions=tuple(deferred))
        return False, judgement

    async def _hold(self, passage: Passage) -> Passage:
        judgement, arrival = passage.judgement, passage.arrival
        edits = release_edits(judgement, self.settings.hostname)
        mail_from, encrypt = arrival.envelope.mail_from or "", self.settings.console.encrypt_mail
        raw, recipients = judgement.message.raw, passage.outcome.hold
        sign = passage.ours_to_sign or arrival.envelope.form  # we wrote a form's message ourselves
        message = HeldMessage(raw, mail_from, recipients, edits, arrival.trace, encrypt, sign)
        try:
            await asyncio.to_thread(self._quarantine.hold, judgement, message)
        except StoreError as error:
            return replace(passage, outcome=Outcome(Action.DEFER), refusal=self.fault("quarantine", error))
        return replace(passage, stored=True)

    async def _signed(self, passage: Passage, signer: Signer, settings: Settings) -> Passage:
        """The last change to a message. A copy in our quarantine is signed on release, with the keys of that day."""

        def sign() -> Passage:
            if not is_ours_to_sign(passage, settings.hostname):
                return passage
            ours = replace(passage, ours_to_sign=True)
            return with_signatures(ours, signer) if passage.outcome.deliver or passage.arrival.server_holds else ours

        if not (settings.signing and passage.arrival.signs and passage.judgement.facts.outbound):
            return passage
        try:
            return await aside_if_large(len(passage.arrival.raw), sign)
        except Exception as error:  # it would recur on every retry, so the message goes unsigned
            self.fault("signing", error)
            return passage

    async def _with_banner(self, passage: Passage, settings: Settings) -> Passage:
        try:
            return await aside_if_large(len(passage.arrival.raw), lambda: warned(passage, settings))
        except Exception as error:  # it would recur on every retry, and the headers still mark the message
            self.fault("banner", error)
            return passage


def _rate_limits(envelope: Envelope, settings: Settings) -> Iterator[tuple[str, str, RateLimit]]:
    limits, ip = settings.rate_limits, envelope.client.ip
    if limits.client and ip:
        # One IPv6 host has a whole /64 to choose from.
        yield "client", ip.packed[:8].hex(), limits.client
    # Bounces from everywhere share the null sender.
    if limits.sender and envelope.mail_from:
        yield "sender", normal_address(envelope.mail_from), limits.sender
    if limits.user and envelope.sasl_user:
        yield "user", envelope.sasl_user.lower(), limits.user


def _outcome(judgement: Judgement, arrival: Arrival, settings: Settings) -> Outcome:
    everyone = tuple(decision.recipient for decision in judgement.decisions)
    if settings.dry_run:
        return Outcome(Action.ACCEPT, everyone)
    outcome = one_answer(judgement.decisions)
    if outcome.action in (Action.DEFER, Action.REJECT) and not arrival.refuses:
        high = all(judgement.score >= each.tag_threshold for each in judgement.decisions)
        return Outcome(Action.TAG if high or outcome.action is Action.REJECT else Action.ACCEPT, everyone)
    # We cannot hold what we did not keep.
    may_hold = arrival.holds and (arrival.whole or (arrival.server_holds and not outcome.deliver))
    if outcome.hold and not may_hold:
        return Outcome(Action.ACCEPT if outcome.action is Action.ACCEPT else Action.TAG, everyone)
    return outcome


def _refusal(outcome: Outcome, judgement: Judgement, over_limit: bool) -> Reply:
    # The reasons stay here: they would teach a forger what to change. The id lets the postmaster find them.
    if outcome.action is Action.REJECT:
        return Reply(550, f"5.7.1 This message was refused by the mail filter (id {judgement.id})")
    cause = "Too many messages" if over_limit else "This message cannot be taken now"
    return Reply(451, f"4.7.1 {cause}. Please try again later (id {judgement.id})")
