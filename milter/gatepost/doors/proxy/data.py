"""Read what follows DATA in large pieces: aiosmtpd's own reader goes line by line, and limits a line's length."""

import asyncio

from gatepost.mail.fields import with_crlf
from gatepost.mail.slices import aside_if_large, line_slices

# Nothing else ends a message (RFC 5321 4.1.1.4), or a second one could be smuggled inside it.
_END = b"\r\n.\r\n"
_SMALL = 4096


async def read_data(reader: asyncio.StreamReader, size_limit: int) -> bytes | None:
    """The message as we judge and deliver it, or None if it is too big. Commands after it stay in the reader."""
    pieces: list[bytes] = []
    size, tail = 0, b"\r\n"
    # Doubled dots do not count towards the size (RFC 1870 5), and add at most a third.
    most = size_limit + size_limit // 3 + len(b".\r\n")
    while tail != _END:
        try:
            piece = await reader.readuntil(b".\r\n")
        except asyncio.LimitOverrunError as overrun:
            piece = await reader.readexactly(overrun.consumed)
        tail = (tail + piece[-len(_END) :])[-len(_END) :]
        size += len(piece)
        if size > most:
            pieces.clear()
        elif pieces and len(pieces[-1]) < _SMALL:  # or a message of short lines would take many times its size
            pieces[-1] += piece
        else:
            pieces.append(piece)
    return None if size > most else await aside_if_large(size, lambda: _message(pieces, size_limit))


def _message(pieces: list[bytes], size_limit: int) -> bytes | None:
    lines = [each.removeprefix(b".").replace(b"\r\n.", b"\r\n") for each in line_slices(b"".join(pieces), b"\r\n")]
    pieces.clear()
    lines[-1] = lines[-1].removesuffix(b"\r\n")  # all that is left of the final dot's line
    raw = b"".join(lines)
    return None if len(raw) > size_limit else _starting_with_a_header(with_crlf(raw))


def _starting_with_a_header(raw: bytes) -> bytes:
    """Under our headers, a first line that is indented would continue them, and an mbox line would end the block."""
    return b"X-Mailbox-Line: " + raw if raw.startswith((b" ", b"\t", b"From ", b">From ")) else raw
