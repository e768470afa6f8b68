"""Faults of ours on the mail path."""

import logging

from gatepost.metrics import count_fault
from gatepost.reply import Reply
from gatepost.store.errors import StoreError
from gatepost.transit.answers import OUR_FAULT

log = logging.getLogger(__name__)


def fault(kind: str, error: Exception) -> Reply:
    """Log and count it. The answer shows no internals, and asks the sender to try again."""
    foreseen = isinstance(error, StoreError | OSError)
    log.error("%s: %s", kind, error, exc_info=None if foreseen else error)
    count_fault(kind)
    return OUR_FAULT
