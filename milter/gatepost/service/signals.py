"""How a service is told what to do: SIGHUP reloads its settings, and SIGTERM or SIGINT stops it."""

import asyncio
import signal

SIGNALS = (signal.SIGHUP, signal.SIGTERM, signal.SIGINT)
DRAIN_SECONDS = 20.0  # for work under way to finish; the same for `serve` and `worker`, so one grace period suits both


def queued_signals() -> asyncio.Queue[int]:
    """From now on they wait here, for the running event loop to act on."""
    signals = asyncio.Queue[int]()
    for number in SIGNALS:
        asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    return signals
