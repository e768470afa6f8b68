"""Mail from outside that claims one of our domains, and cannot prove it."""

from collections.abc import Iterator
from dataclasses import replace

from gatepost.checks.base import Facts, Finding
from gatepost.checks.doubt import doubt
from gatepost.mail.message import Message

FORGED = doubt(
    "own_domain_forged", 45, "It claims to be from {domain}, our own domain, but did not come from our mail servers."
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    history = facts.history
    # A site that publishes neither SPF nor DKIM can prove nothing, so there a lack of proof says nothing.
    if not (history.ours and facts.unproven and (facts.forged or history.party.proven)):
        return
    # A list or a forwarder may bring our own message back.
    if facts.requests or not history.own_message:
        finding = FORGED.found(domain=message.author.domain)
        yield replace(finding, points=finding.points + (20 if facts.letter.reply_to and not facts.letter.listed else 0))
