"""The cost of a run of messages to one filter."""

import time
from concurrent.futures import ThreadPoolExecutor

from tests.bench.site import cpu_once_idle, megabytes

CONNECTIONS = 8


class Meter:
    """`send` takes a message and returns an Outcome. `pids`, with their children, are the filter's processes.

    `drain` waits for mail that was accepted to be passed on.
    """

    def __init__(self, name, send, pids, drain=lambda: None):
        self.name, self._send, self._pids, self._drain = name, send, pids, drain
        self.outcomes = []
        self.megabytes = self._cpu_seconds = self._wall_seconds = 0.0

    def warm_up(self, messages):
        self._send_all(messages)

    def measure(self, messages):
        before = cpu_once_idle(self._pids)
        start = time.perf_counter()
        self.outcomes += self._send_all(messages)
        self._wall_seconds += time.perf_counter() - start
        self._cpu_seconds += cpu_once_idle(self._pids) - before
        self.megabytes = max(self.megabytes, megabytes(self._pids))

    @property
    def cpu_ms(self):
        return self._cpu_seconds * 1000 / len(self.outcomes)

    @property
    def rate(self):
        return len(self.outcomes) / self._wall_seconds

    def latency_ms(self, percentile):
        waits = sorted(outcome.seconds for outcome in self.outcomes)
        return waits[len(waits) * percentile // 100] * 1000

    def _send_all(self, messages):
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            outcomes = list(pool.map(self._send, messages))
        self._drain()
        return outcomes
