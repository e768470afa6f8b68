"""Take files out of an archive, within the room that is left. Nothing is written to disk."""

from collections.abc import Callable
from typing import IO

from gatepost.unpack.contents import Contents, Member, Request
from gatepost.unpack.kinds import HEAD, OPENABLE, Kind, kind_of
from gatepost.unpack.members import member

TOO_LARGE = "was not unpacked in full (attachments.unpacked_size)"


class Extraction:
    def __init__(self, request: Request, found: Contents, *, pictures: bool = False) -> None:
        # Pictures in an archive are photographs far more often than lures, and are costly to search.
        self._wanted = OPENABLE if pictures else OPENABLE - {Kind.IMAGE}
        self._room, self._found = request.room, found

    def list(self, name: str) -> None:
        self._found.members.append(Member(name, kind_of(b"", name)))

    def take(self, name: str, opener: Callable[[], IO[bytes] | None]) -> None:
        try:
            taken = self._member(name, opener())
        except Exception:  # each compression method has errors of its own, and the other members may be sound
            self._found.shortfall = "has a file that could not be unpacked"
            self.list(name)
        else:
            self._found.members.append(taken)

    def _member(self, name: str, stream: IO[bytes] | None) -> Member:
        head = stream.read(HEAD) if stream else b""
        kind = kind_of(head, name)
        if not stream or kind not in self._wanted:
            return Member(name, kind)
        content = head + stream.read(max(0, self._room + 1 - len(head)))
        fits = len(content) <= self._room
        self._room = max(0, self._room - len(content))
        if fits:
            return member(name, content)
        self._found.shortfall = TOO_LARGE
        return Member(name, kind)
