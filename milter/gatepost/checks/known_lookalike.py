"""A domain that is made to be mistaken for ours, or for a correspondent's."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group
from gatepost.checks.doubt import doubt, is_excused, raised
from gatepost.mail.message import Message

OURS = doubt("lookalike_of_ours", 70, "{domain} looks like our own domain, {original}, and is not.", Group.DOMAIN)
THEIRS = doubt(
    "lookalike_of_correspondent", 66, "{domain} looks like {original}, whom we know, and is not.", Group.DOMAIN
)

# Firms do own their name under other endings, and with a word added.
_MAYBE_A_SISTER = 0.5
# Among thousands of real names, some are a letter apart. Such a sender borrows no name or thread, and asks for nothing.
_MAYBE_BY_CHANCE = 0.55


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    history = facts.history
    if not (lookalike := history.lookalike) or is_excused(facts):
        return
    usual_invoice = facts.letter.accounts and not history.unknown_accounts and not facts.requests
    if usual_invoice and (history.party.established or not lookalike.misspelt):
        return
    signal = OURS if lookalike.ours else THEIRS
    degree = 1 if lookalike.misspelt else _MAYBE_A_SISTER
    purposeful = history.thread or facts.letter.reply_to or facts.requests
    if not (purposeful or (lookalike.misspelt and (lookalike.ours or history.namesakes))):
        degree *= _MAYBE_BY_CHANCE
    yield raised(signal, facts, degree, domain=lookalike.domain, original=lookalike.original)
