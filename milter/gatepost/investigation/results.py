"""What an investigation finds. Times are seconds since 1970. A `problem` says what could not be learnt, and why."""

import re
from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel

from gatepost.mail.domains import normal_domain

Role = Literal["author", "envelope", "reply", "link"]

_HOST = r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})+"
_MOST_NAMESERVERS = 13


class NoAnswer(Exception):
    """A registry could not be asked, or its answer cannot be used. The text says why."""


class Registration(BaseModel):
    domain: str
    registered: bool = True
    created: float | None = None
    expires: float | None = None
    registrar: str = ""
    registrar_id: str = ""
    nameservers: list[str] = []
    abuse: str = ""
    source: str = ""  # the protocol, and the server that answered
    problem: str = ""


class Allocation(BaseModel):
    name: str = ""
    holder: str = ""
    addresses: str = ""
    country: str = ""
    abuse: str = ""
    source: str = ""


class DomainResult(Registration):
    roles: list[Role]
    shared: bool = False  # a customer's name at a shared host, of which no registry knows


class ServerResult(Allocation):
    ip: str
    reverse_name: str = ""
    reverse_confirmed: bool = False
    asn: int | None = None
    cloud: str = ""
    problems: list[str] = []


class Result(BaseModel):
    server: ServerResult | None = None
    domains: list[DomainResult] = []


def is_host(name: str) -> bool:
    return len(name) <= 253 and bool(re.fullmatch(_HOST, name))


def host_names(texts: Iterable[str]) -> list[str]:
    names = (normal_domain(text.split()[0]) for text in texts if text.strip())
    return list(dict.fromkeys(filter(is_host, names)))[:_MOST_NAMESERVERS]


def mail_address(text: str) -> str:
    """One plain address, or "". A stranger wrote it, and it will stand in an envelope: so no % or ! routing."""
    local, _, domain = text.strip().lower().removeprefix("mailto:").rpartition("@")
    domain = normal_domain(domain)
    plain = re.fullmatch(r"[a-z0-9_][a-z0-9._+=-]{0,63}", local) and is_host(domain) and not domain[-1].isdigit()
    return f"{local}@{domain}" if plain else ""
