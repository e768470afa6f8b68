"""What every in-line door does with a message: have it judged, apply rate limits, hold copies, and keep a record.

A door calls `admit`, acts on the passage, and then calls `settle` before it answers the sender.
"""

import asyncio
import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gatepost.auth.resolver import Resolver
from gatepost.engine import Engine, resolver_for
from gatepost.history.sighting import Kind, Sighting
from gatepost.mail.domains import normal_address
from gatepost.mail.envelope import Envelope
from gatepost.metrics import metrics
from gatepost.policy.actions import Action, Outcome, one_answer
from gatepost.policy.edits import HeaderEdits
from gatepost.policy.judgement import Judgement, new_id
from gatepost.policy.marks import delivery_edits, release_edits
from gatepost.reply import Reply
from gatepost.settings.loading import Config
from gatepost.settings.model import RateLimit, Settings
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.held_file import HeldMessage
from gatepost.store.memory.observe import observe
from gatepost.store.quarantine import Quarantine
from gatepost.store.rate_limits import RateLimiter
from gatepost.store.records import Record, Recorder
from gatepost.store.samples import Judged
from gatepost.store.secret import Secret

log = logging.getLogger(__name__)

OUR_FAULT = Reply(451, "4.3.0 The mail filter has a temporary problem. Please try again later")
MESSAGE_TOO_BIG = Reply(552, "5.3.4 The message is too big for this mail filter")
TOO_MANY_RECIPIENTS = Reply(452, "4.5.3 Too many recipients")  # the sender sends the rest again (RFC 5321 4.5.3.1.10)

_LONGEST_JUDGING = 60.0
_PATIENCE = 0.5  # seconds that a sender waits for the memory to be written


@dataclass(frozen=True, slots=True)
class Arrival:
    door: str
    raw: bytes
    envelope: Envelope
    whole: bool = True  # false if the door kept only the start of an over-long message
    server_holds: bool = False  # the mail server keeps wholly quarantined mail in its own hold queue
    trace: bytes = b""  # the door's Received line
    id: str = ""  # if the door needed one beforehand


@dataclass(frozen=True, slots=True)
class Passage:
    arrival: Arrival
    judgement: Judgement
    outcome: Outcome
    edits: HeaderEdits
    refusal: Reply | None = None
    stored: bool = False  # a pending copy is in our quarantine


class Gate:
    def __init__(self, config: Config, database: Database) -> None:
        self._resolver = resolver_for(config.settings.dns)
        self._engine = Engine(config, self._resolver)
        self._limiter = RateLimiter(config.settings.redis)
        self._quarantine = Quarantine(database)
        self._recorder = Recorder(database)
        self._secret = Secret(database.path.parent)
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
        self._retire(retired, after=_LONGEST_JUDGING)

    async def close(self) -> None:
        while self._retiring:
            await self._retiring.pop().close()
        await self._engine.close()
        await self._resolver.close()
        await self._limiter.close()
        await asyncio.to_thread(self._recorder.close)

    async def admit(self, arrival: Arrival) -> Passage:
        engine, start = self._engine, time.perf_counter()
        judgement = await engine.judge(arrival.raw, arrival.envelope, whole=arrival.whole)
        self._metrics.seconds.observe(time.perf_counter() - start)
        judgement = replace(judgement, id=arrival.id or new_id())
        over_limit, judgement = await self._rate_limited(judgement, engine.settings)
        outcome = _outcome(judgement, arrival, engine.settings)
        if outcome.action in (Action.DEFER, Action.REJECT):
            return Passage(arrival, judgement, outcome, HeaderEdits(), _refusal(outcome, judgement, over_limit))
        if arrival.server_holds and not outcome.deliver:
            return Passage(arrival, judgement, outcome, release_edits(judgement, engine.settings.hostname))
        passage = Passage(arrival, judgement, outcome, delivery_edits(judgement, outcome, engine.settings))
        return await self._hold(passage) if outcome.hold else passage

    async def settle(self, passage: Passage, failure: Reply | None = None) -> None:
        """`failure` is what the sender hears if the message could not be passed on after all."""
        if passage.stored:
            finish = self._quarantine.withdraw if failure else self._quarantine.confirm
            try:
                await asyncio.to_thread(finish, passage.judgement.id)
            except StoreError as error:
                # The copy is on disk, and housekeeping will make it final.
                self.fault("quarantine", error)
        record = self._report(passage, failure or passage.refusal)
        # The very next message may be the one that changes this account, or answers this one.
        if record.sighting and (record.sighting.accounts or record.sighting.written_to):
            await asyncio.wait([asyncio.ensure_future(asyncio.to_thread(self._recorder.hurry))], timeout=_PATIENCE)

    def fault(self, kind: str, error: Exception) -> Reply:
        """Log and count a fault of ours. The answer shows no internals, and asks the sender to try again."""
        foreseen = isinstance(error, StoreError | OSError)
        log.error("%s: %s", kind, error, exc_info=None if foreseen else error)
        self.count_fault(kind)
        return OUR_FAULT

    def count_fault(self, kind: str) -> None:
        self._metrics.faults.labels(kind).inc()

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
                deferred = (replace(each, action=Action.DEFER, reason=reason) for each in judgement.decisions)
                return True, replace(judgement, decisions=tuple(deferred))
        return False, judgement

    async def _hold(self, passage: Passage) -> Passage:
        judgement, arrival = passage.judgement, passage.arrival
        edits = release_edits(judgement, self.settings.hostname)
        mail_from = arrival.envelope.mail_from or ""
        message = HeldMessage(judgement.message.raw, mail_from, passage.outcome.hold, edits, arrival.trace)
        try:
            await asyncio.to_thread(self._quarantine.hold, judgement, message)
        except StoreError as error:
            return replace(passage, outcome=Outcome(Action.DEFER), refusal=self.fault("quarantine", error))
        return replace(passage, stored=True)

    def _report(self, passage: Passage, refusal: Reply | None) -> Record:
        judgement, door = passage.judgement, passage.arrival.door
        action = passage.outcome.action if not refusal else Action.REJECT if refusal.code >= 500 else Action.DEFER
        would = judgement.action.value if self.settings.dry_run else ""
        record = Record.of(judgement, door, action.value, dry_run_action=would, reply=str(refusal or ""))
        if judgement.sample and self.settings.learning.keep_days and action is not Action.DEFER:
            record = record._replace(judged=Judged(judgement.sample, judgement.untrained, judgement.score))
        if action is not Action.DEFER:
            record = record._replace(sighting=self._sighting(passage, refused=bool(refusal)))
        if not self._recorder.add(record):
            self.count_fault("record_dropped")
        self._metrics.messages.labels(door, judgement.verdict, action.value).inc()
        for check in judgement.skipped:
            self._metrics.skipped.labels(check).inc()
        if log.isEnabledFor(logging.INFO):
            log.info("message", extra={"fields": _log_fields(record, passage)})
        return record

    def _sighting(self, passage: Passage, refused: bool) -> Sighting | None:
        try:
            sighting = observe(passage.judgement, self.settings, self._secret)
        except Exception as error:  # the message has gone on, and must not be sent again for this
            self.fault("history", error)
            return None
        accepted = passage.outcome.deliver and not refused
        return replace(sighting, kind=Kind.DOUBTED) if sighting and sighting.honest and not accepted else sighting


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
    if outcome.hold and not arrival.whole and (outcome.deliver or not arrival.server_holds):
        # We cannot hold what we did not keep.
        return Outcome(Action.ACCEPT if outcome.action is Action.ACCEPT else Action.TAG, everyone)
    return outcome


def _refusal(outcome: Outcome, judgement: Judgement, over_limit: bool) -> Reply:
    # The reasons stay here: they would teach a forger what to change. The id lets the postmaster find them.
    if outcome.action is Action.REJECT:
        return Reply(550, f"5.7.1 This message was refused by the mail filter (id {judgement.id})")
    cause = "Too many messages" if over_limit else "This message cannot be taken now"
    return Reply(451, f"4.7.1 {cause}. Please try again later (id {judgement.id})")


def _log_fields(record: Record, passage: Passage) -> dict[str, object]:
    row, details = record.row, record.row["details"]
    fields = {name: row[name] for name in ("id", "door", "action", "verdict")}
    fields |= {"score": round(row["score"], 1), "from": row["sender"]}
    optional = {
        "to": [each["recipient"] for each in record.recipients],
        "held_for": passage.outcome.hold if "reply" not in details else None,
        "findings": [each["id"] for each in details["findings"]],
        **{name: details.get(name) for name in ("skipped", "client", "queue_id", "size", "dry_run_action", "reply")},
    }
    return fields | {name: value for name, value in optional.items() if value}
