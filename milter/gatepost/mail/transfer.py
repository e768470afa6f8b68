"""Undo a Content-Transfer-Encoding (RFC 2045 6). Damaged input gives what can be read of it."""

import binascii
import re
import string
from collections.abc import Iterator

_STEP = 2**20  # bytes decoded in one call, so that other threads get their turn
_NOT_BASE64 = bytes(set(range(256)) - set(f"{string.ascii_letters}{string.digits}+/=".encode()))
_FOOTER = re.compile(rb"=(?!=)[\r\n]*+(?:[-_]{2}|[^\s=]*+ ++\S)")
_PADDED_SOFT_BREAK = re.compile(rb"=[ \t]++(?=\r\n|\Z)")
_UUENCODED = re.compile(rb"begin [0-7]{3,4} .*+\n((?:M.{60,62}\n)*+)(.*)")


def decode_transfer(data: bytes, encoding: str) -> bytes:
    if encoding == "base64":
        return decode_base64(data)
    if encoding == "quoted-printable":
        return b"".join(binascii.a2b_qp(_PADDED_SOFT_BREAK.sub(b"=", lines)) for lines in _steps(data))
    if encoding in ("x-uuencode", "uuencode", "x-uue"):
        return _decode_uuencode(data)
    return data


def decode_base64(data: bytes) -> bytes:
    """Some senders pad every line, and mail programs read on. What a mailing list appends is not data."""
    if (padding := data.find(b"=")) >= 0 and (footer := _FOOTER.search(data, padding)):
        data = data[: footer.start()]
    # Each run costs time, so their number is kept in line with that of the lines.
    runs = data.translate(None, _NOT_BASE64).split(b"=", 1000 + len(data) // 32)
    runs[-1] = runs[-1].replace(b"=", b"")
    return b"".join(map(_decode_run, filter(None, runs)))


def _decode_run(letters: bytes) -> bytes:
    if len(letters) > _STEP:
        return b"".join(_decode_run(letters[at : at + _STEP]) for at in range(0, len(letters), _STEP))
    return binascii.a2b_base64(letters[:-1] if len(letters) % 4 == 1 else letters + b"==")  # one letter is no byte


def _steps(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + _STEP) + 1 or len(data)
        yield data[start:end]
        start = end


def _decode_uuencode(data: bytes) -> bytes:
    found = _UUENCODED.match(data, max(0, data.find(b"begin ")))
    if not found:
        return data
    lines = [line[:61] for line in found[1].splitlines()]
    if (last := found[2].rstrip()) and last != b"end":
        lines.append(last[: 1 + ((last[0] - 32) % 64 * 4 + 2) // 3])
    try:
        return b"".join(map(binascii.a2b_uu, lines))
    except binascii.Error:
        return data
