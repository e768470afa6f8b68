"""The body hash of a message that is too large to keep, so that it can be signed all the same."""

from collections import deque
from collections.abc import Iterable

from gatepost.auth.canonical import RelaxedBody

_CATCH_UP = 4  # chunks hashed for each that arrives


class Overflow:
    """It catches up with what was kept a little at a time, as all at once would keep other connections waiting."""

    def __init__(self, kept: Iterable[bytes]) -> None:
        self._waiting, self._body = deque(kept), RelaxedBody("sha256")

    def add(self, chunk: bytes) -> None:
        self._waiting.append(chunk)
        self._hash(_CATCH_UP)

    def body_hash(self) -> bytes:
        self._hash(len(self._waiting))
        return self._body.finish()[0]

    def _hash(self, most: int) -> None:
        for _ in range(min(most, len(self._waiting))):
            self._body.add(self._waiting.popleft())
