"""A worker's open connections: how many there may be, and how they end when it stops."""

import asyncio
from typing import Protocol


class Connection(Protocol):
    @property
    def busy(self) -> bool:
        """Whether closing it now would interrupt a message."""

    def shut(self) -> None: ...


class Connections:
    def __init__(self) -> None:
        self._open: set[Connection] = set()
        self.draining = False

    def enter(self, connection: Connection, limit: int) -> bool:
        if self.draining or len(self._open) >= limit:
            return False
        self._open.add(connection)
        return True

    def leave(self, connection: Connection) -> None:
        self._open.discard(connection)

    async def drain(self, seconds: float) -> int:
        """Close each connection once it is idle. Returns how many were still busy when the time ran out."""
        self.draining = True
        loop = asyncio.get_running_loop()
        deadline = loop.time() + seconds
        while self._open and loop.time() < deadline:
            for connection in [each for each in self._open.copy() if not each.busy]:  # libmilter adds from its threads
                connection.shut()
                self.leave(connection)
            await asyncio.sleep(0.05)
        return len(self._open)
