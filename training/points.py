"""Fit each finding's points, and where the wording starts to count, on mail whose origin the word model never saw."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from gatepost.checks.base import Facts
from gatepost.checks.registry import installed_checks
from gatepost.checks.wording import WORDING, home_discount, strength
from gatepost.keywords.matcher import KeywordMatcher
from gatepost.policy.score import UNWANTED
from gatepost.policy.weights import LURE_WITH_ODDITY, Weights
from gatepost.settings.loading import load_config
from training.examples import Example

_POINTS_PER_LOG_ODDS = 10
_FALSE_ALARM_COST = 6  # misses
_TRUST_IN_GUESS = 0.2  # a declared value's standard deviation, as a share of it
_RANGE = (0.4, 1.5)  # of the declared value. Old mail says little about some findings, and nothing about others.
_ORDINARY_ORIGIN = 100  # messages. Mail from one origin is alike, so more of it counts for less.


class Calibration(NamedTuple):
    points: dict[str, float]
    shift: float  # to add to the word model's log-odds
    totals: np.ndarray  # each example's points


def calibrate(examples: Sequence[Example], log_odds: np.ndarray) -> Calibration:
    signals = [each for check in installed_checks() for each in check.signals] + [LURE_WITH_ODDITY]
    declared = {each.id: each.points for each in signals if each.points > 0 and each is not WORDING}
    found = _findings(examples)
    names = sorted({name for each in found for name in each} & declared.keys())
    guesses = np.array([declared[name] for name in names])
    present = np.array([[each.get(name, 0) for name in names] for each in found])
    others = np.array([sum(each.values()) for each in found]) - present.sum(axis=1)
    log_odds = log_odds - [home_discount(example.message) for example in examples]
    unwanted, importance = np.array([example.unwanted for example in examples]), _importance(examples)

    def wording(shift: float) -> np.ndarray:
        return np.array([strength(each) for each in (log_odds + shift).tolist()])

    def totals(values: np.ndarray) -> np.ndarray:
        return others + present @ values[2:] + values[0] * WORDING.points * wording(values[1])

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        odds = (totals(values) - UNWANTED) / _POINTS_PER_LOG_ODDS
        doubt = (values[2:] - 1) / _TRUST_IN_GUESS
        error = importance * (expit(odds) - unwanted) / _POINTS_PER_LOG_ODDS
        slope = (wording(values[1] + 1e-4) - wording(values[1])) / 1e-4
        of_wording = [WORDING.points * error @ each for each in (wording(values[1]), values[0] * slope)]
        gradient = np.r_[of_wording, error @ present + doubt / _TRUST_IN_GUESS]
        return importance @ np.logaddexp(0, np.where(unwanted, -odds, odds)) + doubt @ doubt / 2, gradient

    bounds = [(0.3, 3), (-3, 3), *[_RANGE] * len(names)]
    best = minimize(loss, np.ones(len(bounds)), jac=True, bounds=bounds).x
    points = {WORDING.id: best[0] * WORDING.points, **dict(zip(names, best[2:] * guesses, strict=True))}
    return Calibration({name: round(float(each), 1) for name, each in points.items()}, best[1], totals(best))


def _findings(examples: Sequence[Example]) -> list[Counter[str]]:
    """The declared points of all but the wording."""
    config = load_config(None)
    keywords, weights = KeywordMatcher(config.categories), Weights(config.settings, fitted={})
    found = []
    for message in (example.message for example in examples):
        facts = Facts(keywords=tuple(keywords.match(message.text, message.subject)))
        findings = weights.apply(finding for check in installed_checks() for finding in check.run(message, facts))
        found.append(Counter({finding.id: finding.points for finding in findings}))
    return found


def _importance(examples: Sequence[Example]) -> np.ndarray:
    sizes = Counter((example.origin, example.unwanted) for example in examples)
    importance = np.array([min(1, (_ORDINARY_ORIGIN / sizes[each.origin, each.unwanted]) ** 0.5) for each in examples])
    ham = np.array([not example.unwanted for example in examples])
    importance[ham] *= _FALSE_ALARM_COST * importance[~ham].sum() / importance[ham].sum()
    return importance
