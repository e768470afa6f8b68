"""A sender's name that misleads: another address, or the reader's own domain."""

import re
from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.domains import normal_domain
from gatepost.mail.message import Message
from gatepost.names.links import same_owner

ADDRESS = Signal(
    "address_in_name",
    Threat.PHISH,
    16,
    "The sender's name shows {shown}, but the message is from {address}.",
    Group.SENDER,
    odd=True,
)
OURS = Signal(
    "recipient_domain_in_name",
    Threat.PHISH,
    28,
    "The sender's name uses your own domain, {domain}, but the message is from {address}.",
    Group.SENDER,
    odd=True,
)

_ADDRESS = re.compile(r"(?<![\w.+-])[\w.+-]++@((?:[\w-]++\.)++[a-zA-Z]{2,})")


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    author, name = message.author, message.author.name[:300].lower()
    # Lists and help desks pass on a person's mail under an address of their own, and say so.
    if "." not in name or " via " in name or message.header("list-id"):
        return
    readers = facts.own_domains | {each.domain for each in message.to}
    ours = next((domain for domain in sorted(readers) if "." in domain and domain in name), "")
    if ours and not same_owner(ours, author.domain):
        yield OURS.found(domain=ours, address=author.address)
    elif (shown := _ADDRESS.search(name)) and not same_owner(normal_domain(shown[1]), author.domain):
        yield ADDRESS.found(shown=shown[0], address=author.address)
