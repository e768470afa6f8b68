"""The string that every filter treats as spam, so that a postmaster can test the whole path."""

from collections.abc import Iterator
from itertools import repeat
from operator import contains

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message

TEST_STRING = "XJS*C4JDBQADN1.NSBN3*2IDNEN*GTUBE-STANDARD-ANTI-UBE-TEST-EMAIL*C.34X"

GTUBE = Signal(
    "gtube", Threat.SPAM, points=100, why="The message contains GTUBE, the standard test string for spam.", firm=True
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if any(map(contains, (message.text, message.alternative_text, message.html, message.subject), repeat(TEST_STRING))):
        yield GTUBE.found()
