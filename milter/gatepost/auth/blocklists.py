"""DNS blocklists of addresses and of domains (RFC 5782)."""

import logging
from collections.abc import Sequence
from functools import cache

from gatepost.auth.lookups import Lookups
from gatepost.auth.resolver import DnsError, is_dns_name
from gatepost.auth.results import Listing
from gatepost.mail.domains import domain_of, normal_domain
from gatepost.mail.envelope import Envelope, parse_ip
from gatepost.mail.message import Message
from gatepost.mail.suffixes import organisational_domain

log = logging.getLogger(__name__)

MOST_DOMAINS = 20
# Spamhaus's answer to a query that it does not take, and that of URIBL and SURBL to a resolver that they block.
_DOMAIN_LIST_ERRORS = ("127.0.1.255", "127.0.0.1")


async def check_blocklists(
    message: Message, envelope: Envelope, ip_zones: Sequence[str], domain_zones: Sequence[str], lookups: Lookups
) -> tuple[tuple[Listing, ...], str]:
    """The listings and, if a question went unanswered or unasked, why."""
    why = ""
    questions: list[tuple[str, str, str]] = []  # zone, subject, name
    if ip := envelope.client.public_ip:
        reverse = ip.reverse_pointer.rsplit(".", 2)[0]
        questions += [(zone, str(ip), f"{reverse}.{normal_domain(zone)}") for zone in ip_zones]
    elif ip_zones:
        why = "the client's address is unknown or local"
    if domain_zones:
        domains = _domains(message, envelope)
        if len(domains) > MOST_DOMAINS:
            why = f"only the first {MOST_DOMAINS} domains were looked up"
        for zone in domain_zones:
            questions += [(zone, domain, f"{domain}.{normal_domain(zone)}") for domain in domains[:MOST_DOMAINS]]
    for _, _, name in questions:
        lookups.start(name, "A")

    listings = []
    for zone, subject, name in questions:
        try:
            answers = sorted((await lookups.get(name, "A")).records)
        except DnsError:
            why = f"{zone} did not answer"
            continue
        if any(_is_error(answer, about_domain=subject != str(ip)) for answer in answers):
            why = f"{zone} answered with an error code ({', '.join(answers[:3])})"
            _tell_operator(zone)
        elif answers:
            listings.append(Listing(zone, subject, answers[0]))
    return tuple(listings), why


def _domains(message: Message, envelope: Envelope) -> list[str]:
    """Registered names, the sender's before those of links. It stops at one more than will be looked up."""
    hosts = [
        domain_of(envelope.mail_from or ""),
        *(mailbox.domain for mailbox in message.authors[:2] + message.reply_to[:2]),
        normal_domain(envelope.client.helo),
        *(link.host for link in message.links),
    ]
    domains: dict[str, None] = {}
    for host in dict.fromkeys(hosts):
        domain = organisational_domain(host)
        if "." in domain and is_dns_name(domain) and not parse_ip(domain):
            domains[domain] = None
        if len(domains) > MOST_DOMAINS:
            break
    return list(domains)


def _is_error(answer: str, *, about_domain: bool) -> bool:
    # Outside 127/8, the list has lapsed or the resolver makes up answers. Either would list everyone.
    if not answer.startswith("127.") or answer.startswith("127.255.255."):
        return True
    return about_domain and answer in _DOMAIN_LIST_ERRORS


@cache  # once for each list, not for each message
def _tell_operator(zone: str) -> None:
    log.warning(
        "The blocklist %s answers with an error code, which is not counted as a listing. Lists do this to public "
        "resolvers, past a query limit and when they close. Use a resolver of your own, or remove the list.",
        zone,
    )
