"""Ask the memory about one message. It takes a few indexed queries, however much is remembered."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from sqlite3 import Row

from gatepost.history import lookalikes, people
from gatepost.history.letter import Letter, party_of
from gatepost.history.lookalikes import Lookalike
from gatepost.history.profile import Profile
from gatepost.history.recollection import Namesake, Recollection, UsualAccount
from gatepost.names.brands import owners_of
from gatepost.settings.model import Settings
from gatepost.store.memory.rows import ACCOUNT_KEY, OURSELVES, SINCE, numbers_for, read_profile
from gatepost.store.reader import Reader
from gatepost.store.secret import Secret

_MOST_ROWS = 200
# Checks only read profiles, so messages can share them. They are cached by their stored text, and so never stale.
_STRANGER = Profile()
_recent_profile = lru_cache(maxsize=256)(read_profile)


class Recollector:
    """Creates and changes nothing."""

    def __init__(self, settings: Settings) -> None:
        self._reader, self._secret = Reader(settings.place, SINCE), Secret(settings.place)
        self._our_parties = frozenset(party_of(f"@{domain}") for domain in settings.domains)
        self._our_domains = defaultdict[str, set[str]](set)
        for domain in settings.domains:
            for key in lookalikes.stored_keys(domain):
                self._our_domains[key].add(domain)
        self._protected = defaultdict[str, list[Namesake]](list)
        for name, addresses in settings.protected_names.items():
            for key in people.stored_keys(name):
                self._protected[key] += [
                    Namesake(name, each, staff=True, protected=True) for each in addresses or ("",)
                ]

    def about(self, letter: Letter, now: float, *, proven: bool) -> Recollection:
        """Raises StoreError."""
        keys = (OURSELVES, letter.author.address, letter.party, letter.reply_party)
        rows = self._select("key, profile FROM correspondents", "key", set(keys))
        profiles = {key: _recent_profile(profile) for key, profile in rows}
        site, sender, party, reply_party = (profiles.get(key, _STRANGER) for key in keys)
        ours, remembered = letter.party in self._our_parties, OURSELVES in profiles
        thread, own_message = self._thread(letter, ours) if remembered else (frozenset[str](), False)
        found = Recollection(
            now,
            site,
            sender,
            party,
            reply_party,
            ours=ours,
            replies_to_us=letter.reply_party in self._our_parties,
            namesakes=self._namesakes(letter.author.name or letter.author.address.rpartition("@")[0], remembered),
            lookalike=next(self._lookalikes(letter, party, reply_party, remembered), None),
            unknown_accounts=letter.accounts,
            thread=thread,
            own_message=own_message,
        )
        about_money = letter.accounts or (party.worth_imitating and letter.announces_change)
        return self._with_accounts(letter, found, proven) if remembered and about_money else found

    def close(self) -> None:
        self._reader.close()

    def _namesakes(self, name: str, remembered: bool) -> tuple[Namesake, ...]:
        keys = people.wanted_keys(name)
        found = [each for key in keys for each in self._protected.get(key, ())]
        if remembered:
            rows = self._select("name, address, staff FROM known_names", "key", keys)
            found += [Namesake(known, address, bool(staff)) for known, address, staff in rows]
        return tuple(each for each in dict.fromkeys(found) if people.passes_for(name, each.name))

    def _lookalikes(self, letter: Letter, sender: Profile, reply: Profile, remembered: bool) -> Iterator[Lookalike]:
        for address, profile in ((letter.author.address, sender), (letter.reply_to, reply)):
            party, host = party_of(address), address.rpartition("@")[2]
            if not party or "@" in party or party in self._our_parties or owners_of(party) or profile.confirmed:
                continue
            # A lookalike may win a reply with a harmless message. That must not carry its bank account.
            if profile.established and not (letter.accounts or letter.announces_change):
                continue
            keys = lookalikes.wanted_keys(host)
            ours = sorted({domain for key in self._our_domains.keys() & keys for domain in self._our_domains[key]})
            matches = [lookalikes.resemblance(host, domain, ours=True) for domain in ours]
            rows = (
                self._select("domain, first_seen FROM lookalike_keys", "key", numbers_for(keys)) if remembered else []
            )
            # Of two that look alike, the newcomer is the imitation.
            older = sorted({domain for domain, since in rows if since < (profile.first_seen or float("inf"))})
            matches += [lookalikes.resemblance(host, domain) for domain in older]
            yield from sorted(filter(None, matches), key=lambda each: not each.misspelt)

    def _thread(self, letter: Letter, ours: bool) -> tuple[frozenset[str], bool]:
        own = [letter.thread] if ours else []
        rows = self._select("key, parties, ours FROM threads", "key", [*letter.references, *own])
        parties = frozenset(party for key, listed, _ in rows if key in letter.references for party in listed.split())
        return parties, any(key in own and sent for key, _, sent in rows)

    def _with_accounts(self, letter: Letter, found: Recollection, proven: bool) -> Recollection:
        given = {self._secret.hashed(ACCOUNT_KEY, account.number): account for account in letter.accounts}
        if found.ours:  # a colleague may ask us to pay anyone whom we know
            known = {row["hash"] for row in self._select("hash FROM accounts", "hash", given, "AND accepted")}
            return replace(found, unknown_accounts=tuple(each for key, each in given.items() if key not in known))
        # A supplier is held to its accounts also when it writes through a service, or stops doing so.
        payees = {letter.payee(found.party), letter.reply_party}
        if not found.party.relays:
            payees.add(letter.party)
        if not (found.party.relays or letter.unattended):
            payees.update(f"{letter.party} for {each}" for each in found.party.reply_parties)
        rows = self._select("* FROM accounts", "payee", payees - {""})
        # A forger who wrote first must not make the real supplier's account look new.
        theirs = [row for row in rows if row["accepted"] and row["hash"].startswith(self._secret.mark())]
        usual = max(
            (row for row in theirs if row["proven"] or not proven), key=lambda row: row["messages"], default=None
        )
        others = {OURSELVES, found.lookalike.original if found.lookalike else OURSELVES}
        shared = self._select("hash, payee FROM accounts", "hash", given, "AND accepted")
        # Our reply may quote a new account, which does not make it ours.
        known = {row["hash"] for row in shared if row["payee"] in others} - {row["hash"] for row in rows}
        known |= {row["hash"] for row in theirs}
        return replace(
            found,
            usual_account=UsualAccount(usual["ending"], usual["messages"], usual["first_seen"]) if usual else None,
            unknown_accounts=tuple(each for key, each in given.items() if key not in known),
        )

    def _select(self, what: str, column: str, among: Collection[object], more: str = "") -> Sequence[Row]:
        if not among:
            return []
        return self._reader.rows(_query(what, column, len(among), more), (self._reader.organisation, *among))


@lru_cache(maxsize=512)
def _query(what: str, column: str, count: int, more: str) -> str:
    return f"SELECT {what} WHERE organisation = ? AND {column} IN ({','.join('?' * count)}) {more} LIMIT {_MOST_ROWS}"
