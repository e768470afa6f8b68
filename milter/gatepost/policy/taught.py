"""How far teaching may move a score. A correction must change the verdict, and must not excuse a fraud."""

from collections.abc import Sequence

from gatepost.checks.base import Finding
from gatepost.checks.taught import COPY_OF_HAM, COPY_OF_UNWANTED, LIKE_HAM, LIKE_UNWANTED, SENDER_CLEARED
from gatepost.learn.linear import FEW_POINTS
from gatepost.policy.score import total_points

_CORRECTIONS = {each.id: each for each in (COPY_OF_UNWANTED, COPY_OF_HAM, SENDER_CLEARED)}
TAUGHT = frozenset((*_CORRECTIONS, LIKE_HAM.id, LIKE_UNWANTED.id))

_FLAGGED, _CLEARED = 75.0, 20.0  # where a correction takes the score
_SERIOUS = 20.0  # firm points


def with_teaching(untrained: Sequence[Finding], taught: Sequence[Finding]) -> list[Finding]:
    if not taught:
        return list(untrained)
    findings, may_cancel = list(untrained), _may_cancel(untrained)
    for finding in taught:
        points = finding.points
        if signal := _CORRECTIONS.get(finding.id):
            # In proportion, so that a site can still reweight it.
            needed = (_FLAGGED if signal.points > 0 else _CLEARED) - total_points(findings)
            points *= max(1.0, needed / signal.points)
        points = max(points, -may_cancel)
        may_cancel += points
        if points:
            findings.append(finding.worth(points))
    return findings


def _may_cancel(untrained: Sequence[Finding]) -> float:
    firm = total_points([each for each in untrained if each.firm and each.points > 0])
    if not firm:
        return float("inf")
    rest = max(0.0, total_points(untrained) - firm)
    # A fraud is written in the words of honest mail, so beside serious evidence they count for little.
    return min(rest, FEW_POINTS) if firm >= _SERIOUS else rest
