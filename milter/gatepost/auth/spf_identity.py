"""The part of SPF that needs no client, and so no pyspf."""

from gatepost.auth.results import Spf
from gatepost.mail.domains import domain_of, normal_domain
from gatepost.mail.envelope import Envelope


def identity(envelope: Envelope) -> Spf:
    """Whose policy applies, with no result yet. The null sender stands for the HELO name (RFC 7208 2.4)."""
    if envelope.mail_from == "":
        return Spf(domain=normal_domain(envelope.client.helo), identity="helo")
    return Spf(domain=domain_of(envelope.mail_from or ""))
