"""Our labels as IMAP flags."""

import hashlib
import re

from gatepost.mailbox.provider import Labels

FLAGGED, DELETED = "\\Flagged", "\\Deleted"
YELLOW = (FLAGGED, "$MailFlagBit1")  # Apple's three bits give a flag its colour
JUNK, NOT_JUNK = ("$Junk", "Junk"), ("$NotJunk", "NonJunk")  # of RFC 9051 2.3.2, and Thunderbird's
MOVING = "$GatepostMoving"  # tells contrib/dovecot's scripts that a move is not the user's

_LONGEST = 50  # Dovecot's limit


def flags_of(labels: Labels) -> set[str]:
    verdict = {True: JUNK, False: NOT_JUNK, None: ()}[labels.junk]
    return {*verdict, *(YELLOW if labels.unsure else ()), *map(keyword, labels.tags)}


def contradicted(labels: Labels) -> set[str]:
    """Whoever set them: a message that has both is treated as having neither."""
    return set({True: NOT_JUNK, False: JUNK, None: ()}[labels.junk])


def keyword(tag: str) -> str:
    """An atom (RFC 9051 9). The prefix keeps a tag from being a flag that means something else."""
    plain = re.sub(r"[^a-z0-9_.-]+", "_", tag.lower())
    name = f"gatepost-{plain}"
    if tag.isascii() and len(name) <= _LONGEST:
        return name
    return f"{name[: _LONGEST - 9]}-{hashlib.sha256(tag.encode()).hexdigest()[:8]}"
