"""A domain that is made to be mistaken for a brand's."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message
from gatepost.names.brands import brand_imitated
from gatepost.names.links import survey

SENDER = Signal(
    "lookalike_sender",
    Threat.PHISH,
    30,
    "The sender's domain, {domain}, looks like one of {brand}, and is not.",
    Group.DOMAIN,
    odd=True,
)
LINK = Signal(
    "lookalike_link",
    Threat.PHISH,
    28,
    "A link goes to {host}, which looks like a site of {brand}, and is not.",
    Group.DOMAIN,
    odd=True,
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    domain = message.author.domain
    if domain and domain not in facts.own_domains and (brand := brand_imitated(domain)):
        yield SENDER.found(domain=domain, brand=brand)
    for host in dict.fromkeys(link.host for link in survey(message).foreign):
        if brand := brand_imitated(host):
            yield LINK.found(host=host, brand=brand)
            return
