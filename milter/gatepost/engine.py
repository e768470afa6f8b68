"""The one pipeline: parse, look up, check, decide. It changes no state; `gate.py` acts on what it concludes."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from gatepost.auth.authenticate import AuthOptions, authenticate
from gatepost.auth.header import stated_results
from gatepost.auth.resolver import Resolver
from gatepost.auth.results import Authentication
from gatepost.checks.base import Facts, Finding
from gatepost.checks.registry import installed_checks
from gatepost.history.letter import letter_of, stated_time
from gatepost.keywords.matcher import KeywordMatcher
from gatepost.learn.learned import Learned
from gatepost.learn.sample import Sample, sample_of
from gatepost.learn.starter import shipped_model
from gatepost.learn.tokens import Tokens, tokens_of
from gatepost.mail.envelope import Envelope
from gatepost.mail.fields import with_crlf
from gatepost.mail.message import Message
from gatepost.mail.parse import parse
from gatepost.outage import Outage
from gatepost.policy.decide import Policy
from gatepost.policy.judgement import Judgement
from gatepost.policy.lists import Senders
from gatepost.policy.trust import behind_relays, is_outbound
from gatepost.policy.weights import check_names
from gatepost.settings.loading import Config
from gatepost.settings.model import DnsSettings
from gatepost.store.bad_links import BadLinks
from gatepost.store.errors import StoreError
from gatepost.store.memory.recollect import Recollector
from gatepost.store.recall import Recall
from gatepost.unpack.results import Unpacked
from gatepost.unpack.unpacker import Unpacker

T = TypeVar("T")
log = logging.getLogger(__name__)

# Bigger messages are worked on in a thread, so that other connections are served meanwhile.
_LARGE = 256 * 1024


def resolver_for(settings: DnsSettings) -> Resolver:
    from gatepost.auth.dns_client import make_resolver  # slow to import, and an offline scan needs none

    return make_resolver([(server.host, server.port) for server in settings.nameservers], settings.timeout)


class Engine:
    """Without a resolver, nothing is looked up."""

    def __init__(self, config: Config, resolver: Resolver | None) -> None:
        check_names(config)
        self.settings = settings = config.settings
        self._resolver = resolver
        self._keywords = KeywordMatcher(config.categories)
        self._checks = installed_checks()
        self._starter = shipped_model()
        self._bad_links = BadLinks(settings.bad_links)
        self._unpacker = Unpacker(settings)
        self._recall = Recall(settings.state_dir)
        self._no_recall = Outage("what was learned", "mail is judged without it")
        self._recollector = Recollector(settings)
        self._no_history = Outage("the memory of correspondents", "mail is judged without it")
        self._policy = Policy(settings)
        self._auth_options = AuthOptions(
            timeout=settings.dns.timeout,
            max_signatures=settings.limits.signatures,
            trusted_sealers=settings.arc.trusted_sealers,
            ip_blocklists=settings.blocklists.ip,
            domain_blocklists=settings.blocklists.domain,
        )

    async def judge(self, raw: bytes, envelope: Envelope, *, whole: bool = True, stored: bool = False) -> Judgement:
        """`whole` is false when only the start of the message was kept; `stored` is true when it is not in transit."""
        skipped = {} if whole else {"message_size": "only the start of the message was read (limits.message_size)"}
        message = await _sized(raw, lambda: self._parse(raw, skipped))
        outbound = is_outbound(envelope, self.settings)
        auth, unpacked = Authentication(), Unpacked()
        if not outbound:
            envelope = behind_relays(envelope, message, self.settings)
            with _guarded("authentication", skipped):
                auth = await self._authenticate(message, envelope, whole, stored)
            skipped.update(auth.skipped)
        with _guarded("attachments", skipped):
            unpacked = await self._unpacker.unpack(message)
        skipped.update(unpacked.skipped)
        if unpacked.text or unpacked.links:
            message = replace(message, attached_text=unpacked.text, links=message.links + unpacked.links)
        facts = Facts(envelope, outbound, auth, unpacked=unpacked, own_domains=self.settings.own_domains)
        return await _sized(raw, lambda: self._conclude(message, facts, skipped, stored))

    async def close(self) -> None:
        self._recall.close()
        self._recollector.close()
        await self._unpacker.close()

    def _parse(self, raw: bytes, skipped: dict[str, str]) -> Message:
        with _guarded("parse", skipped):
            message = parse(raw, self.settings.limits.scan)
            skipped.update({name: f"the message passes the limit on {name}" for name in message.exceeded})
            return message
        return Message(with_crlf(raw))

    async def _authenticate(self, message: Message, envelope: Envelope, whole: bool, stored: bool) -> Authentication:
        # In transit, such a header can only be forged.
        if stored and not envelope.client.ip and (stated := stated_results(message, self.settings.trusted_results)):
            return stated
        return await authenticate(message, envelope, self._resolver, self._auth_options, whole=whole)

    def _conclude(self, message: Message, facts: Facts, skipped: dict[str, str], stored: bool) -> Judgement:
        tokens = sample = None
        with _guarded("keywords", skipped):
            facts = replace(facts, keywords=tuple(self._keywords.match(message.text, message.subject)))
        with _guarded("wording", skipped):
            tokens = tokens_of(message)
            facts = replace(facts, starter=self._starter.opinion(tokens))
        if tokens and "parse" not in skipped:
            with _guarded("learning", skipped):
                sample = self._sample(message, tokens, facts)
                facts = replace(facts, learned=self._learned(sample, tokens, facts.envelope, skipped))
        with _guarded("history", skipped):
            facts = self._with_history(message, facts, skipped, stored)
        if self.settings.bad_links:
            facts = replace(facts, known_bad=self._bad_links.matches(message.links, skipped))
        findings = [] if "parse" in skipped else self._run_checks(message, facts, skipped)
        return replace(self._policy.judge(message, facts, findings, skipped), sample=sample)

    def _sample(self, message: Message, tokens: Tokens, facts: Facts) -> Sample:
        proven = message.author.address in Senders.of(message, facts, self.settings).proven
        forged = facts.auth.dmarc.result == "fail" and not proven
        return sample_of(message, tokens, proven=proven, forged=forged, subject_tag=self.settings.subject_tag)

    def _learned(self, sample: Sample, tokens: Tokens, envelope: Envelope, skipped: dict[str, str]) -> Learned:
        learning = self.settings.learning
        if not learning.enabled:
            return Learned()
        try:
            learned = self._recall.about(sample, tokens, envelope.recipients if learning.per_user else ())
        except StoreError as error:
            self._no_recall.failed(error)
            skipped["learning"] = str(error)
            return Learned()
        self._no_recall.worked()
        return learned

    def _with_history(self, message: Message, facts: Facts, skipped: dict[str, str], stored: bool) -> Facts:
        letter, now = letter_of(message), time.time()
        if stored:
            now = min(stated_time(message) or now, now)
        try:
            history = self._recollector.about(letter, now, proven=facts.auth.author_proven)
        except StoreError as error:
            self._no_history.failed(error)
            skipped["history"] = str(error)
            return replace(facts, letter=letter)
        self._no_history.worked()
        return replace(facts, letter=letter, history=history)

    def _run_checks(self, message: Message, facts: Facts, skipped: dict[str, str]) -> list[Finding]:
        findings: list[Finding] = []
        for check in self._checks:
            try:
                findings += list(check.run(message, facts))
            except Exception:
                _note_fault(check.name, skipped)
        return findings


async def _sized(raw: bytes, work: Callable[[], T]) -> T:
    return await asyncio.to_thread(work) if len(raw) > _LARGE else work()


@contextmanager
def _guarded(step: str, skipped: dict[str, str]) -> Iterator[None]:
    try:
        yield
    except Exception:
        _note_fault(step, skipped)


def _note_fault(step: str, skipped: dict[str, str]) -> None:
    # A fault that one message provokes would recur on every retry, so the message passes, marked.
    log.exception("%s failed, and is left out of this verdict", step)
    skipped[step] = "it failed; see the log"
