"""A DMARC record (RFC 9989 4.7), in the older form of RFC 7489 too."""

import re
from dataclasses import dataclass

POLICIES = ("none", "quarantine", "reject")
_VERSION = re.compile(r"[vV][ \t]*+=[ \t]*+DMARC1[ \t]*+(?:;|\Z)")


@dataclass(frozen=True, slots=True)
class Record:
    """Policies are those to apply, with test mode allowed for."""

    policy: str
    subdomain_policy: str
    nonexistent_policy: str
    strict_spf: bool
    strict_dkim: bool
    public_suffix: str  # psd: y, n or u


def read_record(texts: tuple[str, ...]) -> Record | None:
    """The record among one name's TXT records. Several cancel each other (RFC 9989 4.10)."""
    records = [text for text in texts if _VERSION.match(text)]
    if len(records) != 1:
        return None
    tags: dict[str, str] = {}
    for item in records[0].lower().split(";"):  # a slip in one tag does not spoil the others (RFC 9989 4.8)
        name, _, value = item.partition("=")
        tags.setdefault(name.strip(), value.strip())
    policies = [tags.get("p", "")]
    policies.append(tags.get("sp", policies[0]))
    policies.append(tags.get("np", policies[1]))
    if not all(policy in POLICIES for policy in policies):
        if not tags.get("rua") and "psd" not in tags:  # RFC 9989 4.10.1; psd= still marks a boundary
            return None
        policies = ["none"] * 3
    # pct=0 is how test mode used to be asked for. Any other share gets the full policy: we do not throw dice.
    if tags.get("t") == "y" or tags.get("pct") in ("0", "00", "000"):
        policies = [POLICIES[max(0, POLICIES.index(policy) - 1)] for policy in policies]
    own, subdomain, nonexistent = policies
    return Record(own, subdomain, nonexistent, tags.get("aspf") == "s", tags.get("adkim") == "s", tags.get("psd", "u"))
