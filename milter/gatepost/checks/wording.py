"""What the starter model makes of the words.

Its points are never negative: a fraud can be written in the most ordinary words, and they must not excuse it.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message
from gatepost.names.hosts import is_free_mail
from gatepost.names.links import survey

WORDING = Signal("wording", Threat.SPAM, points=30, why="The wording is {likeness} that of unwanted mail{words}.")

# An honest notice and its forgery use the same words. The forgery has to lead somewhere else.
_AT_HOME = 0.7
_SHARPNESS = 2.0


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if opinion := facts.starter:
        degree = strength(
            opinion.private_log_odds if is_private(message) else opinion.log_odds - home_discount(message)
        )
        likeness = (
            "very like" if degree > 1.8 else "like" if degree > 1 else "a little like" if degree > 0.4 else "unlike"
        )
        words = f": “{'”, “'.join(opinion.words)}”" if opinion.words and degree > 0.4 else ""
        finding = WORDING.found(likeness=likeness, words=words)
        yield replace(finding, points=WORDING.points * degree, threat=Threat(opinion.threat))


def is_private(message: Message) -> bool:
    return is_free_mail(message.author.domain) and not message.is_bounce


def home_discount(message: Message) -> float:
    links = survey(message)
    return _AT_HOME if links.own and not links.foreign else 0.0


def strength(log_odds: float) -> float:
    """Next to nothing below zero, and the log-odds themselves above."""
    return max(log_odds, 0) + math.log1p(math.exp(-_SHARPNESS * abs(log_odds))) / _SHARPNESS
