"""A step that fails is named, and left out of the verdict."""

import logging

log = logging.getLogger(__name__)


class guarded:
    """A class, as a generator behind `contextmanager` costs several times as much, and each message has many steps."""

    __slots__ = ("_skipped", "_step")

    def __init__(self, step: str, skipped: dict[str, str]) -> None:
        self._step, self._skipped = step, skipped

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, Exception):
            return False
        note_fault(self._step, self._skipped)
        return True


def note_fault(step: str, skipped: dict[str, str]) -> None:
    # A fault that one message provokes would recur on every retry, so the message passes, marked.
    log.exception("%s failed, and is left out of this verdict", step)
    skipped[step] = "it failed; see the log"
