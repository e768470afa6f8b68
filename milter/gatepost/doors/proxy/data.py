"""Read what follows DATA in large pieces: aiosmtpd's own reader goes line by line, and limits a line's length."""

import asyncio

from gatepost.mail.fields import with_crlf

# Nothing else ends a message (RFC 5321 4.1.1.4), or a second one could be smuggled inside it.
_END = b"\r\n.\r\n"


async def read_data(reader: asyncio.StreamReader, size_limit: int) -> bytes | None:
    """The message as we judge and deliver it, or None if it is too big. Commands after it stay in the reader."""
    received, too_big = bytearray(b"\r\n"), False
    while not received.endswith(_END):
        try:
            received += await reader.readuntil(b".\r\n")
        except asyncio.LimitOverrunError as overrun:
            received += await reader.readexactly(overrun.consumed)
        # Doubled dots do not count towards the size (RFC 1870 5), and add at most a third.
        if too_big := too_big or len(received) > size_limit + size_limit // 3 + len(_END):
            del received[: -len(_END)]
    del received[-3:]
    raw = bytes(memoryview(received.replace(b"\r\n.", b"\r\n"))[2:])
    if too_big or len(raw) > size_limit:
        return None
    return _starting_with_a_header(with_crlf(raw))


def _starting_with_a_header(raw: bytes) -> bytes:
    """Under our headers, a first line that is indented would continue them, and an mbox line would end the block."""
    return b"X-Mailbox-Line: " + raw if raw.startswith((b" ", b"\t", b"From ", b">From ")) else raw
