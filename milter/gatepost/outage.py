"""Something that we can work without is down: warn once, try again less and less often, and say when it is back."""

import logging
import time

log = logging.getLogger(__name__)


class Outage:
    def __init__(self, what: str, meanwhile: str, longest_pause: float = 30) -> None:
        self._what, self._meanwhile, self._longest_pause = what, meanwhile, longest_pause
        self._pause = 0.0
        self._next_try = 0.0

    @property
    def ongoing(self) -> bool:
        return self._pause > 0

    def may_try(self) -> bool:
        return time.monotonic() >= self._next_try

    def failed(self, error: Exception) -> None:
        if not self.ongoing:
            log.warning("%s is unavailable (%s); %s", self._what, str(error) or "no answer", self._meanwhile)
        # Attempts that were under way together count as one.
        if self.may_try():
            self._pause = min(max(0.5, 2 * self._pause), self._longest_pause)
            self._next_try = time.monotonic() + self._pause

    def worked(self) -> None:
        if self.ongoing:
            log.info("%s works again", self._what)
        self._pause = self._next_try = 0.0
