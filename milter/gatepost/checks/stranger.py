"""Someone whom we have never heard from, asking for what only a known party would."""

from collections.abc import Iterator
from dataclasses import replace

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.checks.doubt import IN_WORDS
from gatepost.mail.message import Message
from gatepost.money.requests import Request

ASKS = Signal(
    "stranger_asks_for_money",
    Threat.FRAUD,
    45,
    "We have had no dealings with {sender}, and yet it {request}.",
    Group.SENDER,
)

# A first invoice is ordinary. A first reminder is not, nor any of the others.
_PRESUMES_DEALINGS = (
    Request.PAYROLL,
    Request.GIFT_CODES,
    Request.GIFT_CARDS,
    Request.DATA,
    Request.OVERDUE,
    Request.BANK_CHANGE,
)
_WALLETS = ("bitcoin", "ethereum", "tron")
_ONLY_A_BILL = 0.2


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    history = facts.history
    known = history.party.established or history.reply_party.established
    if not history.mature or history.ours or facts.outbound or known:
        return
    # Shops offer gift cards and services chase subscriptions, but not by personal letter.
    if (facts.letter.automatic or facts.letter.unattended) and not history.unknown_accounts:
        return
    requests = facts.requests
    asked = [each for each in _PRESUMES_DEALINGS if each in requests]
    if history.party.received and asked == [Request.OVERDUE]:
        asked = []  # their invoice may well have come before
    if Request.SECRECY in requests and requests.keys() & {Request.PAYMENT, Request.CHANNEL, Request.UNREACHABLE}:
        asked.append(Request.SECRECY)
    if any(account.kind in _WALLETS for account in history.unknown_accounts) and Request.URGENCY in requests:
        asked.append(Request.PAYMENT)
    if asked or Request.PAYMENT in requests:
        found = ASKS.found(sender=facts.letter.party, request=IN_WORDS[asked[0] if asked else Request.PAYMENT])
        yield found if asked else replace(found, points=found.points * _ONLY_A_BILL)
