"""Split an mbox (RFC 4155) into its messages, one at a time."""

import re
from collections.abc import Iterable, Iterator

_DATED = re.compile(rb"From .{0,320}?\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? ++(?:\w{3} ++\d|\d\d? \w{3}).{0,8} \d\d?:\d\d")
_FIELD = re.compile(rb"[A-Za-z][\w-]*+:\s")
_QUOTED_FROM = re.compile(rb"\n>(?=>*+From )")
_BLANK = (b"\n", b"\r\n")


def split_mbox(lines: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Each message without its "From " line, and whether it is the last.

    Not every program quotes "From " in a body. So such a line starts a message only if it has a date, or stands
    between an empty line and a header field.
    """
    rest = iter(lines)
    next((line for line in rest if line.strip()), None)  # the first "From " line
    message = bytearray()
    undecided = b""
    for line in rest:
        if undecided:
            if _FIELD.match(line):
                yield _finish(message), False
                message.clear()
            else:
                message += undecided
            undecided = b""
        if not line.startswith(b"From "):
            message += line
        elif _DATED.match(line):
            yield _finish(message), False
            message.clear()
        elif message.endswith((b"\n\n", b"\n\r\n")):
            undecided = line
        else:
            message += line
    yield _finish(message + undecided), True


def _finish(message: bytearray) -> bytes:
    """Take off what the mbox added: the empty line at the end, and one ">" before "From "."""
    raw = bytes(message)
    for blank in _BLANK:
        if raw.endswith(b"\n" + blank):
            raw = raw.removesuffix(blank)
            break
    return _QUOTED_FROM.sub(b"\n", raw)
