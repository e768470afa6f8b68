"""The points that each finding is worth here: fitted to data, or chosen by the site."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from gatepost.checks.base import Finding, Group, Signal, Threat
from gatepost.checks.lure import LURE
from gatepost.checks.registry import installed_checks
from gatepost.settings.model import Settings

FITTED = Path(__file__).parent.parent / "data" / "points.json"

LURE_WITH_ODDITY = Signal(
    "lure_with_oddity",
    Threat.PHISH,
    points=18,
    why="It asks you to {request}, and something is odd about {where}. Honest mail seldom has both.",
)
_VERY_ODD = 20  # points. With fewer, the lure counts in proportion.


class Weights:
    def __init__(self, settings: Settings, fitted: Mapping[str, float] | None = None) -> None:
        self._chosen = {**(_fitted() if fitted is None else fitted), **settings.findings}
        self._declared = {each.id: each.points for check in installed_checks() for each in check.signals}
        self._declared[LURE_WITH_ODDITY.id] = LURE_WITH_ODDITY.points

    def points(self, signal: Signal) -> float | None:
        """None if the site has switched it off."""
        return self._chosen.get(signal.id, signal.points)

    def apply(self, findings: Iterable[Finding]) -> list[Finding]:
        weighed = self._weighed(findings)
        return weighed + self._weighed(_combined(weighed))

    def _weighed(self, findings: Iterable[Finding]) -> list[Finding]:
        weighed = []
        for finding in findings:
            if finding.id not in self._chosen:
                weighed.append(finding)
            elif (points := self._chosen[finding.id]) is not None:
                # Some findings come in degrees, which are kept in proportion.
                declared = self._declared.get(finding.id)
                weighed.append(replace(finding, points=points * finding.points / declared if declared else points))
        return weighed


def _combined(findings: list[Finding]) -> Iterable[Finding]:
    lure = next((each for each in findings if each.id == LURE.id), None)
    oddity = max((each for each in findings if each.odd and each.points > 0), key=lambda f: f.points, default=None)
    if lure and oddity:
        places = {Group.LINKS: "where its links lead", Group.ATTACHMENTS: "its attachment", Group.CONTENT: "its text"}
        found = LURE_WITH_ODDITY.found(request=lure.evidence["request"], where=places.get(oddity.group, "who sent it"))
        yield replace(
            found, points=found.points * min(1, sum(each.points for each in findings if each.odd) / _VERY_ODD)
        )


@cache
def _fitted() -> dict[str, float]:
    return dict(json.loads(FITTED.read_text(encoding="utf-8")))
