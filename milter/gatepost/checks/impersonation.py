"""A colleague's or a contact's name, on an address that is not theirs."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding
from gatepost.checks.doubt import doubt, is_excused, raised
from gatepost.history.letter import party_of
from gatepost.history.recollection import Namesake
from gatepost.mail.domains import domain_of, is_within
from gatepost.mail.message import Message
from gatepost.names.brands import owners_of
from gatepost.names.hosts import kinds_of

STAFF = doubt(
    "staff_impersonation", 66, "It is signed as {name}, who works here, but {address} is not an address of theirs."
)
CONTACT = doubt(
    "contact_impersonation", 35, "It is signed as {name}, whom we know at {known}, but it comes from {address}."
)

# Two people can share a name. One who writes from a firm's own domain is more likely to be real.
_AT_A_FIRM = 0.65


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    letter, history = facts.letter, facts.history
    others = [each for each in history.namesakes if not _holds(each, letter.author.address)]
    if not others or history.ours or facts.outbound or is_excused(facts) or _is_their_own(facts):
        return
    known = max(others, key=lambda each: each.staff)
    degree = 1 if "@" in (letter.reply_party or letter.party) else _AT_A_FIRM
    signal = STAFF if known.staff else CONTACT
    yield raised(signal, facts, degree, name=known.name, known=known.address, address=letter.author.address)


def _is_their_own(facts: Facts) -> bool:
    letter, history = facts.letter, facts.history
    if history.sender.confirmed or (history.sender.established and letter.author.name in history.sender.names):
        return True
    # One harmless message puts a stranger's address among the namesakes, and must not make the name theirs.
    if any(
        _holds(each, letter.author.address) and (each.protected or history.party.established)
        for each in history.namesakes
    ):
        return True
    # A service writes in a person's name, and sends the answers to them or takes none. Money is another matter.
    if history.unknown_accounts and not history.party.established:
        return False
    if history.replies_to_us or any(_holds(each, letter.reply_to) for each in history.namesakes):
        return True
    if letter.listed and not facts.requests and (history.party.received or " via " in letter.author.name):
        return True
    service = letter.unattended or owners_of(letter.party) or "familiar" in kinds_of(letter.party)
    if letter.reply_to or "@" in letter.party or facts.forged:
        return False
    return bool(service) or (history.party.established and not facts.requests)


def _holds(namesake: Namesake, address: str) -> bool:
    if not (address and namesake.address):
        return False
    if "@" not in namesake.address:
        return is_within(domain_of(address), namesake.address)
    return party_of(address) == party_of(namesake.address)
