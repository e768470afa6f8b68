"""Messages that are ready together take each step together.

The code of all the steps is several times the size of a processor's cache, so a lone message finds none of it there.
One that follows another through a step does. So a busy worker lets a message wait a moment for company, and saves
about a fifth of its time. An idle one waits for nothing.
"""

import asyncio
import math
from collections.abc import Awaitable, Generator
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from gatepost.mail.slices import SLICE

T = TypeVar("T")
# It yields between two steps. With a future, the next step would block until that is done.
Steps = Generator[Future[Any] | None, None, T]

_ENOUGH = 4  # to leave at once, as the next would save little
_LONGEST = 8  # so that the first does not wait long for the last
_LARGEST = 2**16  # bytes; a larger message would only hold the others up
_BUSY = 0.02  # seconds since the last convoy


def taken(steps: Steps[T], size: int, convoy: "Convoy | None") -> Awaitable[T]:
    """In the way that suits a message of this size."""
    if convoy and size <= _LARGEST:
        return convoy.join(steps)
    return awaited(steps) if size <= SLICE else asyncio.to_thread(alone, steps)


def alone(steps: Steps[T]) -> T:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


async def awaited(steps: Steps[T]) -> T:
    """Alone, but without blocking."""
    try:
        while True:
            if needed := next(steps):
                with suppress(Exception):  # the next step sees it
                    await asyncio.shield(asyncio.wrap_future(needed))
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


class Convoy:
    def __init__(self, patience: float) -> None:
        """`patience` is the seconds for which a busy worker's first message waits for others."""
        self._patience = patience
        self._waiting: list[tuple[Steps[Any], asyncio.Future[Any]]] = []
        self._departure: asyncio.Handle | None = None
        self._last = -math.inf

    def join(self, steps: Steps[T]) -> asyncio.Future[T]:
        outcome: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._line_up(steps, outcome)
        return outcome

    def _line_up(self, steps: Steps[T], outcome: asyncio.Future[T]) -> None:
        loop = outcome.get_loop()
        self._waiting.append((steps, outcome))
        if not self._departure:
            is_busy = loop.time() - self._last < _BUSY
            self._departure = loop.call_later(self._patience if is_busy else 0, self._go, loop)
        elif len(self._waiting) == _ENOUGH:
            self._departure.cancel()
            self._departure = loop.call_soon(self._go, loop)

    def _go(self, loop: asyncio.AbstractEventLoop) -> None:
        going, self._waiting = self._waiting[:_LONGEST], self._waiting[_LONGEST:]
        self._departure = loop.call_soon(self._go, loop) if self._waiting else None
        while going:
            going = [each for each in going if self._step(*each)]
        self._last = loop.time()

    def _step(self, steps: Steps[T], outcome: asyncio.Future[T]) -> bool:
        """Whether it goes on with the others."""
        if outcome.cancelled():
            return False
        try:
            if needed := next(steps):
                needed.add_done_callback(lambda _: self._catch_up(steps, outcome))
                return False
        except StopIteration as end:
            outcome.set_result(end.value)
        except Exception as error:
            outcome.set_exception(error)
        return not outcome.done()

    def _catch_up(self, steps: Steps[T], outcome: asyncio.Future[T]) -> None:
        """From any thread."""
        with suppress(RuntimeError):  # the loop has closed
            outcome.get_loop().call_soon_threadsafe(self._line_up, steps, outcome)
