"""Test one condition. Case, and the width of Japanese letters, make no difference."""

import operator
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from gatepost.checks.base import Finding
from gatepost.mail.domains import domain_of, normal_address, normal_domain
from gatepost.mail.message import Message
from gatepost.policy.lists import Senders
from gatepost.policy.score import score_of, verdict_of
from gatepost.settings.conditions import SENDERS, Condition, number, searcher
from gatepost.settings.rules import Rule

_OF_THE_STANDING = ("recipient", "score", "verdict", "finding", "tag")
_TEXT_TESTS: dict[str, Callable[[str, str], bool]] = {
    "contains": operator.contains,
    "starts": str.startswith,
    "ends": str.endswith,
}


@dataclass(slots=True)
class Mail:
    """What is the same for every recipient."""

    message: Message
    senders: Senders
    unknown: frozenset[str] = frozenset()  # the fields that a record of the message did not keep
    answers: dict["Test", bool] = field(default_factory=dict)

    @property
    def proven_author(self) -> str:
        author = self.message.author.address
        return author if len(self.message.authors) == 1 and author in self.senders.proven else ""


@dataclass(slots=True)
class Standing:
    """Where a message stands for one recipient, after the rules so far."""

    recipient: str
    findings: list[Finding]
    tags: list[str]


class Test:
    def __init__(self, condition: Condition, rule: Rule) -> None:
        self.condition, self._fits = condition, _comparison(condition)
        # Anyone can claim a name: that is enough to count against a message, and never to favour or exempt it.
        self._needs_proof = rule.then.lenient != condition.negate
        self._author_only = rule.then.trust_domain and not condition.negate

    def holds(self, mail: Mail, standing: Standing) -> bool | None:
        """None if it cannot be told. Of several values, such as attachments, one that fits is enough."""
        name, negate = self.condition.field, self.condition.negate
        if name in mail.unknown:
            return None
        if name in _OF_THE_STANDING:
            return any(map(self._fits, _of_standing(name, standing))) != negate
        if self not in mail.answers:
            mail.answers[self] = any(map(self._fits, self._of_mail(mail))) != negate
        return mail.answers[self]

    def _of_mail(self, mail: Mail) -> Sequence[str]:
        name, message = self.condition.field, mail.message
        if name in SENDERS:
            proven = (mail.proven_author,) if self._author_only else mail.senders.proven
            addresses = proven if self._needs_proof else mail.senders.claimed
            return addresses if name == "sender" else [domain_of(each) for each in addresses]
        if name == "header":
            return message.headers(self.condition.header.lower())
        if name == "attachment":
            return [each.name for each in message.attachments if each.name]
        return [message.subject if name == "subject" else str(len(message.links))]


def _of_standing(name: str, standing: Standing) -> Sequence[str]:
    if name == "recipient":
        return [normal_address(standing.recipient)] if standing.recipient else []
    if name == "tag":
        return standing.tags
    if name == "finding":
        return [each.id for each in standing.findings]
    score = score_of(standing.findings)
    return [f"{score:f}" if name == "score" else verdict_of(score, standing.findings)]


def _comparison(condition: Condition) -> Callable[[str], bool]:
    if condition.operator == "regex":
        search = searcher(condition.values[0])
        return lambda text: search(text.encode(errors="replace")) is not None
    if condition.numeric:
        numbers = [number(each) for each in condition.values]
        compare = {"greater": operator.gt, "less": operator.lt}.get(condition.operator, operator.eq)
        return lambda text: any(compare(number(text), each) for each in numbers)
    # A folded address could pass for another.
    fold = str.lower if condition.field in (*SENDERS, "recipient") else _folded
    wanted = [fold(_spelled(condition, each)) for each in condition.values]
    if condition.exact:
        among = frozenset(each.strip() for each in wanted)
        return lambda text: fold(text).strip() in among
    test = _TEXT_TESTS[condition.operator]
    return lambda text: test(fold(text), wanted[0])


def _spelled(condition: Condition, value: str) -> str:
    """As addresses are spelled here, so that a domain in another script meets its A-label."""
    if condition.field not in (*SENDERS, "recipient"):
        return value
    if condition.field == "domain" and condition.exact:
        return normal_domain(value.strip().removeprefix("@"))
    if not (condition.exact or condition.operator == "ends"):
        return value
    if "@" in value:
        return normal_address(value)
    return "." * value.startswith(".") + normal_domain(value.removeprefix("."))


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()
