"""Canonical header fields and body hashes (RFC 6376 3.4), in time linear in their size. Lines end in CRLF."""

import hashlib
import re
from collections.abc import Iterator

_STEP = 2**16  # bytes worked on in one call, so that memory stays flat and other threads get their turn
_SPACES = re.compile(rb"  ++")


def canonical_field(field: bytes, method: str) -> bytes:
    if method == "simple":
        return field if field.endswith(b"\r\n") else field + b"\r\n"
    name, _, value = field.partition(b":")
    return name.rstrip().lower() + b":" + _single_spaces(value.replace(b"\r\n", b"")).strip(b" ") + b"\r\n"


def hash_body(raw: bytes, start: int, method: str, hash_name: str) -> tuple[bytes, int]:
    """The digest and the length of the canonical form of raw[start:]."""
    digest, length = hashlib.new(hash_name), 0
    for piece in _relaxed_body(raw, start) if method == "relaxed" else _simple_body(raw, start):
        digest.update(piece)
        length += len(piece)
    return digest.digest(), length


def _simple_body(raw: bytes, start: int) -> Iterator[bytes | memoryview]:
    yield memoryview(raw)[start : _end_without(b"\r\n", raw, start)]
    yield b"\r\n"


def _relaxed_body(raw: bytes, start: int) -> Iterator[bytes]:
    end = _end_without(b" \t\r\n", raw, start)
    undecided = b""  # a space that may turn out to end its line
    for at in range(start, end, _STEP):
        piece = undecided + raw[at : min(at + _STEP, end)]
        if b" " in piece or b"\t" in piece:  # base64 has neither
            piece = _single_spaces(piece).replace(b" \r", b"\r")
        undecided = b" " if piece.endswith(b" ") else b""
        yield piece.removesuffix(b" ")
    if end > start:
        yield b"\r\n"


def _end_without(trailing: bytes, raw: bytes, start: int) -> int:
    end = len(raw)
    while end > start:
        at = max(start, end - 4096)
        if kept := raw[at:end].rstrip(trailing):
            return at + len(kept)
        end = at
    return start


def _single_spaces(text: bytes) -> bytes:
    text = text.replace(b"\t", b" ")
    # Plain replacement is much the quicker on many short runs. It leaves only the long ones for the pattern.
    for _ in range(3):
        shorter = text.replace(b"  ", b" ")
        if len(shorter) == len(text):
            return text
        text = shorter
    return _SPACES.sub(b" ", text)
