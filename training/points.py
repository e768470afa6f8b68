"""Fit each finding's points, and where the wording starts to count, on mail whose origin the word model never saw."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from gatepost.checks.base import Facts, Group
from gatepost.checks.registry import installed_checks
from gatepost.checks.wording import WORDING, discount, is_private, strength
from gatepost.keywords.matcher import KeywordMatcher
from gatepost.policy.score import UNWANTED
from gatepost.policy.weights import Weights, every_signal
from gatepost.settings.loading import load_config
from training.examples import Example

_POINTS_PER_LOG_ODDS = 10
_FALSE_ALARM_COST = 4  # misses
_NOISE = 0.03  # some labels are wrong, and those must not flatten the scale for all
_TRUST_IN_GUESS = 0.2  # a declared value's standard deviation, as a share of it
_RANGE = (0.4, 1.5)  # of the declared value. Old mail says little about some findings, and nothing about others.
_ORDINARY_ORIGIN = 100  # messages. Mail from one origin is alike, so more of it counts for less.


class Calibration(NamedTuple):
    points: dict[str, float]
    shifts: np.ndarray  # to add to the word model's two log-odds
    totals: np.ndarray  # each example's points


def calibrate(examples: Sequence[Example], log_odds: np.ndarray) -> Calibration:
    # Emptied attachments, and mail with no history, say nothing about the findings on those.
    signals = [each for each in every_signal().values() if not each.firm]
    declared = {each.id: each.points for each in signals if each.points > 0 and each.group is not Group.ATTACHMENTS}
    del declared[WORDING.id]
    found = _findings(examples)
    names = sorted({name for each in found for name in each} & declared.keys())
    guesses = np.array([declared[name] for name in names])
    present = np.array([[each.get(name, 0) for name in names] for each in found])
    others = np.array([sum(each.values()) for each in found]) - present.sum(axis=1)
    private = np.array([is_private(example.message) for example in examples])
    discounts = [discount(example.message, Facts()) for example in examples]
    log_odds = np.where(private, log_odds[:, 1], log_odds[:, 0]) - discounts
    unwanted, importance = np.array([example.unwanted for example in examples]), _importance(examples)
    strengths = np.vectorize(strength)

    def wording(values: np.ndarray, nudge: float = 0) -> np.ndarray:
        return WORDING.points * strengths(log_odds + np.where(private, values[2], values[1]) + nudge)

    def totals(values: np.ndarray) -> np.ndarray:
        return others + present @ values[3:] + values[0] * wording(values)

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        right = expit(np.where(unwanted, 1, -1) * (totals(values) - UNWANTED) / _POINTS_PER_LOG_ODDS)
        error = importance * np.where(unwanted, -1, 1) * right * (1 - right) / (right + _NOISE) / _POINTS_PER_LOG_ODDS
        slope = values[0] * (wording(values, 1e-4) - wording(values)) / 1e-4
        doubt = (values[3:] - 1) / _TRUST_IN_GUESS
        of_wording = [error @ each for each in (wording(values), slope * ~private, slope * private)]
        gradient = np.r_[of_wording, error @ present + doubt / _TRUST_IN_GUESS]
        return doubt @ doubt / 2 - importance @ np.log(right + _NOISE), gradient

    bounds = [(0.7, 2), (-6, 6), (-6, 6), *[_RANGE] * len(names)]
    best = minimize(loss, np.ones(len(bounds)), jac=True, bounds=bounds).x
    points = {WORDING.id: best[0] * WORDING.points, **dict(zip(names, best[3:] * guesses, strict=True))}
    return Calibration({name: round(float(each), 1) for name, each in points.items()}, best[1:3], totals(best))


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
    importance = np.array(
        [min(1.0, (_ORDINARY_ORIGIN / sizes[each.origin, each.unwanted]) ** 0.5) for each in examples]
    )
    ham = np.array([not example.unwanted for example in examples])
    importance[ham] *= _FALSE_ALARM_COST * importance[~ham].sum() / importance[ham].sum()
    return importance
