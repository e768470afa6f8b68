"""What people here have taught the filter. policy/taught.py fits these points to the rest of the score."""

from collections.abc import Iterator
from dataclasses import replace

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message

LIKE_UNWANTED = Signal(
    "learned_unwanted",
    Threat.SPAM,
    points=10,
    why="It resembles mail marked as unwanted here{words} (from {unwanted} unwanted and {ham} honest messages).",
)
LIKE_HAM = Signal(
    "learned_honest",
    Threat.SPAM,
    points=-10,
    why="It resembles mail marked as honest here (from {ham} honest and {unwanted} unwanted messages).",
)
COPY_OF_UNWANTED = Signal(
    "copy_of_unwanted", Threat.SPAM, points=30, why="It is nearly the same as a message that was marked as {label}."
)
COPY_OF_HAM = Signal(
    "copy_of_honest",
    Threat.SPAM,
    points=-10,
    why="It is nearly the same as a message from this sender that was marked as not spam.",
)
SENDER_CLEARED = Signal(
    "sender_cleared",
    Threat.SPAM,
    points=-10,
    why="It really comes from {sender}, whose mail was marked as not spam.",
    group=Group.SENDER,
)

_NEGLIGIBLE = 0.05  # points; it would be shown as 0.0


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    learned = facts.learned
    if not (learned.points or learned.copy_of or learned.sender_cleared):
        return
    copy_of_unwanted = learned.copy_of in tuple(Threat)
    threat = Threat(learned.copy_of if copy_of_unwanted else facts.starter.threat if facts.starter else "spam")
    counts = {"ham": f"{learned.ham:,}", "unwanted": f"{learned.unwanted:,}"}
    if learned.points >= _NEGLIGIBLE:
        words = ", ".join(f"“{each}”" for each in learned.words)
        finding = LIKE_UNWANTED.found(words=f", in words such as {words}" if words else "", **counts)
        yield replace(finding, points=learned.points, threat=threat)
    elif learned.points <= -_NEGLIGIBLE:
        yield replace(LIKE_HAM.found(**counts), points=learned.points)

    if copy_of_unwanted:
        yield replace(COPY_OF_UNWANTED.found(label=learned.copy_of), threat=threat)
    elif learned.sender_cleared:
        yield SENDER_CLEARED.found(sender=message.author.address)
    elif learned.copy_of:
        yield COPY_OF_HAM.found()
