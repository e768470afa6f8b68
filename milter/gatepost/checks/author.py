"""From headers that DMARC cannot judge (RFC 9989 5.3.1), which is why forgers write them."""

from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Group, Signal, Threat
from gatepost.mail.message import Message

NO_DOMAIN = Signal(
    "from_no_domain",
    Threat.SPAM,
    points=20,
    why="The From line has no full address, so the sender cannot be checked.",
    group=Group.SENDER,
    odd=True,
)
SEVERAL_DOMAINS = Signal(
    "from_several_domains",
    Threat.PHISH,
    points=45,
    why="The From line names senders at different domains ({domains}), so the one that you see may not have sent it.",
    group=Group.SENDER,
    odd=True,
)


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if len(message.authors) == 1 and message.author.domain:
        return
    domains = sorted({author.domain for author in message.authors if author.domain})
    if len(domains) > 1:
        yield SEVERAL_DOMAINS.found(domains=", ".join(domains))
    # Bounces and a machine's own notices often come from a bare "MAILER-DAEMON" or "root".
    elif not domains and facts.envelope.mail_from != "" and not (facts.outbound or facts.envelope.form):
        yield NO_DOMAIN.found()
