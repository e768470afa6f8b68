"""A message built so that it cannot all be read, as padding is a way to hide from a filter."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message

OVERBUILT = Signal(
    "structure_excessive",
    Threat.SPAM,
    points=25,
    why="The message has far more {what} than real mail has, so only part of it was read.",
)

# Size is not here: a big message is an ordinary thing.
_IN_WORDS = {"mime_depth": "nested parts", "parts": "parts", "headers": "header lines"}


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if message.exceeded and (exceeded := [words for limit, words in _IN_WORDS.items() if limit in message.exceeded]):
        yield OVERBUILT.found(what=" and ".join(exceeded))
