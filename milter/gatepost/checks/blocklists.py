"""Listings on the blocklists that the site has chosen."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.envelope import parse_ip
from gatepost.mail.message import Message

IP_LISTED = Signal(
    "ip_blocklisted",
    Threat.SPAM,
    points=40,
    why="The sending server, {subject}, is on the blocklist {zone}.",
    group=Group.SENDER,
)
DOMAIN_LISTED = Signal(
    "domain_blocklisted",
    Threat.SPAM,
    points=40,
    why="The message uses {subject}, which is on the blocklist {zone}.",
    group=Group.DOMAIN,
    odd=True,
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if not facts.auth.listings:
        return
    # Each list counts once, however many of the message's domains it names.
    for listing in {listing.zone: listing for listing in reversed(facts.auth.listings)}.values():
        signal = IP_LISTED if parse_ip(listing.subject) else DOMAIN_LISTED
        yield signal.found(subject=listing.subject, zone=listing.zone)
