"""A judgement with what it was made from, so that it can be made again."""

from typing import NamedTuple

from gatepost.checks.base import Finding
from gatepost.policy.judgement import Judgement


class Examination(NamedTuple):
    judgement: Judgement
    unweighted: list[Finding]  # as the checks gave them, also those that the site has switched off
    discount: float = 0.0  # what checks/wording.py took off the starter model's log-odds
