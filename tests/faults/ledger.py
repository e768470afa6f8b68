"""Compare what the sender was told with what arrived. It knows nothing of the filter's insides."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from tests.system.messages import split, unmarked, values


class Copy(NamedTuple):
    attempt: int
    released: bool


class Audit(NamedTuple):
    problems: list[str]
    duplicates: int  # that SMTP allows


def number_of(received):
    found = re.search(rb"(?m)^Subject: Letter (\d+)\r$", split(received.data)[0])
    return int(found[1]) if found else None


def audit(letters, delivered, released):
    """`delivered` reached the next hop by itself, and `released` came out of the quarantine."""
    by_number, copies, problems = {each.number: each for each in letters}, defaultdict(list), []
    for received, was_held in [(each, False) for each in delivered] + [(each, True) for each in released]:
        letter = by_number.get(number_of(received))
        attempt = re.search(rb"id attempt-(\d+)", split(received.data)[0])
        if not (letter and attempt and received.mail_from):
            problems.append(f"a bounce, or mail that nobody sent: {received.data[:300]!r}")
            continue
        problems += (f"letter {letter.number} {each}" for each in _flaws(letter, received))
        for recipient in received.recipients:
            copies[letter.number, recipient].append(Copy(int(attempt[1]), was_held))
    for letter in letters:
        problems += (f"letter {letter.number} ({letter.route}) {each}" for each in _fate(letter, copies))
    return Audit(problems, sum(len(each) - 1 for each in copies.values() if each))


def _flaws(letter, received):
    if unmarked(received.data) != letter.raw or received.mail_from != f"ann@{letter.domain}":
        yield "was changed"
    if len(values(received.data, "X-Gatepost-Id")) != 1:
        yield "did not pass the filter exactly once"
    if strangers := set(received.recipients) - set(letter.recipients):
        yield f"went astray to {sorted(strangers)}"


def _fate(letter, copies):
    last = letter.replies[-1] if letter.replies else "no attempt has ended"
    if not last.startswith("2"):
        yield f"was {'refused' if last.startswith('5') else 'never taken'}: {last}"
        return
    for recipient in letter.recipients:
        own, held = copies[letter.number, recipient], recipient in letter.held_for
        attempts = Counter(each.attempt for each in own)
        # The quarantine may keep an earlier attempt's copy in place of the last one's.
        if not (attempts if held else attempts[len(letter.replies) - 1]):
            yield f"is lost for {recipient}, after {last}"
        # Every attempt but the last ended without a 250, so each of them may have left one copy (RFC 1047).
        if any(count > 1 or attempt >= len(letter.replies) for attempt, count in attempts.items()):
            yield f"came twice from one attempt to {recipient}"
        if any(each.released != held for each in own):
            yield f"was {'not held' if held else 'held'} for {recipient}"
