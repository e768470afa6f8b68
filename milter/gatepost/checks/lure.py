"""A request to log in, pay or claim. It has no points of its own: see `lure_with_oddity` in policy/weights.py."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.keywords.phrases import built_in
from gatepost.mail.message import Message

LURE = Signal("lure", Threat.PHISH, points=0, why="It asks you to {request} (“{words}”), as honest mail also does.")

_START = 2500  # characters. Further down is the small print.


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if found := built_in("lure").find(message.subject, message.text[:_START], message.attached_text[:_START]):
        kinds = [kind for kind, _ in found]
        request = max(dict.fromkeys(kinds), key=kinds.count)
        yield LURE.found(request=request, words=found[kinds.index(request)][1])
