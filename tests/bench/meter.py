"""The cost of a run of messages to one filter."""

import time
from concurrent.futures import ThreadPoolExecutor

from tests.bench.clients import replay_tool

CONNECTIONS = 8


class Meter:
    """`send` takes a message and returns an Outcome. `pids`, with their children, are the filter's processes."""

    def __init__(self, name, send, pids):
        self.name, self._send, self._pids = name, send, pids
        self.outcomes = []
        self.megabytes = self._cpu_seconds = self._wall_seconds = 0.0

    def warm_up(self, messages):
        self._send_all(messages)

    def measure(self, messages):
        before = self._cpu_once_idle()
        start = time.perf_counter()
        self.outcomes += self._send_all(messages)
        self._wall_seconds += time.perf_counter() - start
        self._cpu_seconds += self._cpu_once_idle() - before
        self.megabytes = max(self.megabytes, replay_tool().usage(self._pids)[1])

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
            return list(pool.map(self._send, messages))

    def _cpu_once_idle(self):
        """Work put off until after the answer, such as writing the record, counts too."""
        used = replay_tool().usage(self._pids)[0]
        for _ in range(20):
            time.sleep(0.5)
            earlier, used = used, replay_tool().usage(self._pids)[0]
            if used - earlier < 0.015:
                break
        return used
