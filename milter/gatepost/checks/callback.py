"""A bill for something never bought, whose only way out is a telephone number."""

import re
from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.keywords.phrases import built_in
from gatepost.mail.message import Message
from gatepost.names.hosts import is_free_mail
from gatepost.names.links import survey

PHONE_BILL = Signal(
    "bill_with_only_a_phone",
    Threat.FRAUD,
    25,
    "It reports a charge of {amount}, and says to ring {phone} to cancel. Ring only a number that you already have.",
    odd=True,
)

_CURRENCIES = ("$", "€", "£", "USD", "EUR", "GBP")
_AMOUNT = re.compile(r"(?:[$€£]|USD|EUR|GBP) ?\d[\d,.]*\d|(?<![\d,.])\d[\d,.]*+ ?(?:USD|EUR|€)")
# Scammers write O for 0 and I for 1, to slip past lists of known numbers.
_PHONE = re.compile(r"(?<![\w$#/.-])\+?\(?\d(?:[ ().–_-]{0,3}[\dOI]){9,12}(?!\w)")
_SHORT = 4000


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    text = f"{message.text}\n{message.attached_text}"
    if len(text) > _SHORT or not any(map(text.__contains__, _CURRENCIES)) or not (amount := _AMOUNT.search(text)):
        return
    if not (phone := next((found[0] for found in _PHONE.finditer(text) if not found[0].isdigit()), None)):
        return
    words = built_in("callback").find(text)
    kinds = {kind for kind, _ in words}
    if not (kinds >= {"charge", "ring"} and kinds & {"escape", "dispute"}):
        return
    # A real shop or bank links to its own site. Scams also arrive as a real service's invoice, with bait in its note.
    domain, at_home = message.author.domain, bool(survey(message).own)
    borrowed = {kind for kind, word in words if word.replace(" ", "") not in domain}
    no_other_way = kinds >= {"escape", "dispute"} and not (message.links or facts.history.party.received)
    if no_other_way or is_free_mail(domain) or "bait" in borrowed or ("service" in borrowed and not at_home):
        yield PHONE_BILL.found(amount=amount[0], phone=phone)
