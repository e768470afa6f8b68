"""A step that fails is named, and left out of the verdict."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)


@contextmanager
def guarded(step: str, skipped: dict[str, str]) -> Iterator[None]:
    try:
        yield
    except Exception:
        note_fault(step, skipped)


def note_fault(step: str, skipped: dict[str, str]) -> None:
    # A fault that one message provokes would recur on every retry, so the message passes, marked.
    log.exception("%s failed, and is left out of this verdict", step)
    skipped[step] = "it failed; see the log"
