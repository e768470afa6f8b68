"""A supplier's money is to go somewhere new."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.checks.doubt import CONFIRM
from gatepost.mail.message import Message
from gatepost.money.requests import Request

NEW_ACCOUNT = Signal(
    "new_bank_account",
    Threat.FRAUD,
    70,
    "This supplier has used the account ending {usual} in {messages} since {since}. "
    "This message gives one ending {new}. " + CONFIRM,
    firm=True,
)
ANNOUNCED = Signal(
    "bank_change_announced",
    Threat.FRAUD,
    45,
    "It says that bank details have changed (“{words}”). " + CONFIRM,
    firm=True,
)

_WITH_ACCOUNT, _OF_A_STRANGER = 1.4, 0.6


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    history = facts.history
    if history.ours or facts.outbound:
        return
    if (usual := history.usual_account) and history.unknown_accounts:
        yield NEW_ACCOUNT.found(
            usual=usual.ending,
            messages=f"{usual.messages} messages" if usual.messages > 1 else "a message",
            since=f"{datetime.fromtimestamp(usual.since, UTC):%B %Y}",
            new=history.unknown_accounts[0].ending,
            payee=facts.letter.party,
        )
    elif (words := facts.requests.get(Request.BANK_CHANGE)) and not (
        facts.letter.automatic and not history.unknown_accounts
    ):
        # A fraudster in a supplier's mailbox may announce the change first, and give the account when asked.
        degree = _WITH_ACCOUNT if usual or (history.unknown_accounts and history.party.established) else 1.0
        degree *= 1 if history.unknown_accounts or history.party.established else _OF_A_STRANGER
        yield replace(ANNOUNCED.found(words=words), points=ANNOUNCED.points * degree)
