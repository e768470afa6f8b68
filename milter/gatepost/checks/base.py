"""What checks are given, and what they give back."""

from dataclasses import dataclass, field
from enum import StrEnum

from gatepost.auth.results import Authentication
from gatepost.keywords.category import Match
from gatepost.mail.envelope import Envelope
from gatepost.mail.text import printable

_LONGEST_EVIDENCE = 200


class Threat(StrEnum):
    SPAM = "spam"
    PHISH = "phish"
    FRAUD = "fraud"


@dataclass(frozen=True, slots=True)
class Signal:
    """One kind of finding. `why` is a sentence, with {names} for the evidence."""

    id: str
    threat: Threat
    points: float
    why: str

    def found(self, **evidence: object) -> "Finding":
        shown = {name: printable(str(value), _LONGEST_EVIDENCE) for name, value in evidence.items()}
        return Finding(self.id, self.threat, float(self.points), self.why.format(**shown), shown)


@dataclass(frozen=True, slots=True)
class Finding:
    id: str
    threat: Threat
    points: float
    why: str
    evidence: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Facts:
    """All that was looked up before the checks run."""

    envelope: Envelope = field(default_factory=Envelope)
    outbound: bool = False
    auth: Authentication = field(default_factory=Authentication)
    keywords: tuple[Match, ...] = ()
