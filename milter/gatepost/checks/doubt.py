"""What the checks on history share. Each of them doubts who is writing; a request for money then settles it."""

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat

CONFIRM = "Confirm by phone, on a number that you already have."


def doubt(name: str, points: float, why: str, group: Group = Group.SENDER) -> Signal:
    return Signal(name, Threat.FRAUD, points, why, group, odd=True, firm=True)


def is_doubt(finding: Finding) -> bool:
    about_identity = finding.group in (Group.SENDER, Group.DOMAIN)
    return finding.firm and finding.threat is Threat.FRAUD and about_identity and finding.points > 0


def is_excused(facts: Facts) -> bool:
    """After a "not spam", a proven sender may be who they say, until they ask for something."""
    return (
        bool(facts.history.sender.vouched)
        and facts.auth.author_proven
        and not (facts.requests or facts.letter.reply_to)
    )
