"""All that the engine concluded about one message."""

import os
import time
from dataclasses import dataclass, field

from gatepost.checks.base import Facts, Finding
from gatepost.learn.sample import Sample
from gatepost.mail.message import Message
from gatepost.policy.actions import Action, Decision, one_answer


def new_id() -> str:
    """Sorts by time, which keeps the database's index appending."""
    return f"{int(time.time() * 1000):011x}{os.urandom(5).hex()}"


@dataclass(frozen=True, slots=True)
class Judgement:
    message: Message
    facts: Facts
    findings: tuple[Finding, ...]  # the weightiest first
    score: float
    verdict: str
    decisions: tuple[Decision, ...]
    skipped: dict[str, str]  # each check that could not run, and why
    untrained: float = 0.0  # its points before teaching and lists
    sample: Sample | None = None  # what teaching it would take
    id: str = field(default_factory=new_id)

    @property
    def action(self) -> Action:
        return one_answer(self.decisions).action

    @property
    def tags(self) -> list[str]:
        return [match.category.name for match in self.facts.keywords]

    @property
    def auth(self) -> dict[str, str]:
        auth = self.facts.auth
        return {"spf": auth.spf.result, "dkim": auth.dkim, "dmarc": auth.dmarc.result, "arc": auth.arc.result}
