"""What ClamAV found."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message

VIRUS = Signal(
    "attachment_virus",
    Threat.PHISH,
    points=200,  # so that no friendly wording outweighs it
    firm=True,
    why="The virus scanner found {signature} in the attachment {file}. Do not open it.",
    group=Group.ATTACHMENTS,
)
SUSPECT = Signal(
    "attachment_virus_suspected",
    Threat.PHISH,
    points=25,
    why="The virus scanner has doubts about the attachment {file} ({signature}).",
    group=Group.ATTACHMENTS,
    odd=True,
)

_GUESSES = ("Heuristics.", "PUA.")  # such as a locked archive, or a tool for remote support


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    findings = [
        (SUSPECT if each.signature.startswith(_GUESSES) else VIRUS).found(file=each.label, signature=each.signature)
        for each in facts.unpacked.infections
    ]
    if findings:
        yield max(findings, key=lambda finding: finding.points)
