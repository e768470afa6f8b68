"""The settings of authentication."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class AuthOptions:
    timeout: float = 2.0  # seconds, for all the look-ups of one message together
    max_signatures: int = 10
    trusted_sealers: Sequence[str] = ()  # the d= of ARC seals whose results we believe
    ip_blocklists: Sequence[str] = ()  # DNS zones
    domain_blocklists: Sequence[str] = ()
