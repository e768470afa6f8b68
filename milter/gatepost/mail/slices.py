"""Work on a large message a piece at a time. One call on all of it would keep every other connection waiting."""

from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")

SLICE = 2**18  # bytes: about a millisecond's work


def slices(data: bytes, start: int, end: int) -> Iterator[bytes]:
    return (data[at : min(at + SLICE, end)] for at in range(start, end, SLICE))


def cut(data: bytes, start: int, end: int) -> bytes:
    """data[start:end]. Unlike slicing, joining lets other threads run."""
    return data[start:end] if end - start <= SLICE else b"".join(slices(data, start, end))


def find(data: bytes, wanted: bytes, start: int, end: int) -> int:
    """data.find(wanted, start, end)."""
    for at in range(start, end, SLICE):
        if (found := data.find(wanted, at, min(at + SLICE + len(wanted), end))) >= 0:
            return found
    return -1


def line_slices(data: bytes, line_end: bytes = b"\n") -> Iterator[bytes]:
    """Pieces of about SLICE bytes that end where a line does."""
    start = 0
    while start < len(data):
        found = data.find(line_end, start + SLICE)
        end = len(data) if found < 0 else found + len(line_end)
        yield data[start:end]
        start = end


async def aside_if_large(size: int, work: Callable[[], T]) -> T:
    """In a thread, which gives the event loop its turn between slices. A small message is not worth the hand-over."""
    if size <= SLICE:
        return work()
    import asyncio  # a third of a decoder process's start, and it never comes here

    return await asyncio.to_thread(work)
