"""Work that waits in memory is done every so often, by a thread that lives only while there is some."""

import logging
import threading
import time
from collections.abc import Callable

log = logging.getLogger(__name__)


class Rounds:
    def __init__(self, name: str, interval: float, work: Callable[[], None], has_work: Callable[[], object]) -> None:
        self._name, self._interval, self._work, self._has_work = name, interval, work, has_work
        self._lock = threading.Lock()
        self._running = False

    def start(self) -> None:
        """After adding work."""
        with self._lock:
            if not self._running:
                threading.Thread(target=self._run, name=self._name, daemon=True).start()
                self._running = True

    def _run(self) -> None:
        while True:
            time.sleep(self._interval)
            with self._lock:
                if not self._has_work():
                    self._running = False
                    return
            try:
                self._work()
            except Exception:
                log.exception("the %s failed, and will try again", self._name)
