"""A proven sender whom we have long known. policy/combinations.py gives the credit."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message

KNOWN = Signal(
    "known_correspondent",
    Threat.SPAM,
    -20,
    "It really comes from {sender}, whom we know, so its wording counts for less.",
    Group.SENDER,
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if facts.history.party.established and (facts.auth.author_proven or (facts.outbound and facts.history.ours)):
        yield KNOWN.found(sender=facts.letter.party)
