"""Messages that are ready together take each step together.

The code of all the steps is several times the size of a processor's cache, so a lone message finds none of it there.
One that follows another through a step does. A busy worker saves about a tenth of its time so, and an idle one waits
for nothing.
"""

import asyncio
from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")
Steps = Generator[None, None, T]  # it yields between two steps

_LONGEST = 8  # so that the first does not wait long for the last
_TURNS = 2  # of the event loop, in which others may join


def alone(steps: Steps[T]) -> T:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


class Convoy:
    def __init__(self) -> None:
        self._waiting: list[tuple[Steps[Any], asyncio.Future[Any]]] = []

    def join(self, steps: Steps[T]) -> asyncio.Future[T]:
        loop = asyncio.get_running_loop()
        if not self._waiting:
            loop.call_soon(self._gather, loop, _TURNS)
        outcome: asyncio.Future[T] = loop.create_future()
        self._waiting.append((steps, outcome))
        return outcome

    def _gather(self, loop: asyncio.AbstractEventLoop, turns: int) -> None:
        if turns and len(self._waiting) < _LONGEST:
            loop.call_soon(self._gather, loop, turns - 1)
            return
        going, self._waiting = self._waiting[:_LONGEST], self._waiting[_LONGEST:]
        if self._waiting:
            loop.call_soon(self._gather, loop, 0)
        while going:
            going = [each for each in going if _step(*each)]


def _step(steps: Steps[T], outcome: asyncio.Future[T]) -> bool:
    """Whether there are more."""
    if outcome.cancelled():
        return False
    try:
        next(steps)
    except StopIteration as end:
        outcome.set_result(end.value)
    except Exception as error:
        outcome.set_exception(error)
    return not outcome.done()
