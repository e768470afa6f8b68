"""Keyword categories that fired. Each category brings its own points and threat."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message

KEYWORDS = Signal(
    "keywords_NAME",
    Threat.SPAM,
    points=15,
    why="The wording matches “{description}”: {keywords} ({hits} in {words} words).",
)


@lru_cache(maxsize=256)
def _signal(name: str, threat: str, points: float) -> Signal:
    return replace(KEYWORDS, id=f"keywords_{name}", threat=Threat(threat), points=points)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    for match in facts.keywords:
        category = match.category
        signal = _signal(category.name, category.threat, category.points)
        yield signal.found(
            description=(category.description or category.name).strip().rstrip("."),
            keywords=", ".join(match.found[:6]),
            hits=match.hits,
            words=round(match.words),
        )
