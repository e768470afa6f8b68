"""A sending machine with no name that leads back to it. Real mail servers nearly always have one."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message

UNCONFIRMED = Signal(
    "rdns_unconfirmed",
    Threat.SPAM,
    points=8,
    why="The sending server, {ip}, has no host name that leads back to it (reverse DNS).",
    group=Group.SENDER,
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if facts.auth.reverse_dns.result in ("fail", "permerror") and not facts.auth.author_proven:
        yield UNCONFIRMED.found(ip=facts.envelope.client.ip or "of unknown address")
