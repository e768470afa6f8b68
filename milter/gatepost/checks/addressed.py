"""The reader's address used in place of their name, by a sender who knows nothing else of them."""

import re
from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message

IN_SUBJECT = Signal(
    "address_in_subject",
    Threat.PHISH,
    10,
    "The subject or the greeting uses your address, {address}, in place of your name.",
)

_GREETING = r"(?:dear|hello|hi|hallo|olá|hola|bonjour|attention|prezado|caro)\W{1,3}"


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if message.is_bounce:
        return
    subject, start = message.subject.lower(), message.text[:300].lower()
    for _, address, domain in message.to[:5]:
        if domain and (address in subject or (address in start and re.search(_GREETING + re.escape(address), start))):
            yield IN_SUBJECT.found(address=address)
            return
