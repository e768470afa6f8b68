"""Mail as people save it: gzipped, with a byte order mark, in UTF-16, or in a format that is not mail at all."""

import codecs
import gzip
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import IO, Any

_CHUNK = 2**16  # also how much of a file's start is looked at
_UNPACK = "; unpack it first"
_OTHER_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "an Outlook .msg or Office file; save the message as .eml, or convert it with msgconvert"),
    (rb"!BDN", "an Outlook .pst or .ost file; convert it to mbox with readpst"),
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive" + _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]", "an archive" + _UNPACK),
    (rb"\xfd7zXZ|BZh[1-9]1AY|\x28\xb5\x2f\xfd", "compressed with something other than gzip" + _UNPACK),
    (rb"%PDF-", "a PDF; save the message itself, as .eml"),
)
# UTF-32 first, as its little-endian mark starts with UTF-16's. Without a mark, the NULs in ASCII text give it away.
_WIDE_ENCODINGS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"(?:[\r\n -~]\0){4}", "utf-16-le"),
    (rb"(?:\0[\r\n -~]){4}", "utf-16-be"),
)
_MBOX = re.compile(rb"[\r\n]*+From (?![ \t]*+:)")  # "From :" is a header field (RFC 5322 4.5.2)
_HEADERS = re.compile(
    rb"[\r\n]*+(?:[!-9;-~]++[ \t]*+:.*+\n(?>(?:[ \t].*+\n)*))*?"
    rb"(?i:from|to|subject|date|received|return-path|delivered-to|message-id|mime-version|content-type)[ \t]*+:"
)
_EMLX_LENGTH = re.compile(rb"(\d{1,10}) *+\n")  # Apple Mail puts the length before the message, and a plist after


class SavedMail:
    """The content of an open file, unpacked and in UTF-8. It reads forwards only, so the file may be a pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        self.consumed = 0  # bytes taken from the file so far
        head, chunks = _peek(self._counted(file))
        if head.startswith(b"\x1f\x8b"):
            # read1 hands over what it has before it meets a damaged end.
            head, chunks = _peek(iter(partial(gzip.GzipFile(fileobj=_reader(chunks)).read1, _CHUNK), b""))
        if encoding := _first_match(_WIDE_ENCODINGS, head):
            head, chunks = _peek(text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
        if b"\r" in head[:-1] and b"\n" not in head:  # old Mac programs end a line with CR alone
            head, chunks = _peek(chunk.replace(b"\r", b"\n") for chunk in chunks)
        self.stream = _reader(chunks)
        if head.startswith(codecs.BOM_UTF8):
            head = head[len(self.stream.read(len(codecs.BOM_UTF8))) :]
        self.is_empty = not head.strip()
        self.is_mbox = bool(_MBOX.match(head))
        self.is_message = bool(_HEADERS.match(head) or _emlx(head))
        self.other_format = _first_match(_OTHER_FORMATS, head)  # what it is and what to do about it, or ""

    def message(self) -> bytes:
        """All of it, as one message."""
        raw = self.stream.read()
        if length := _emlx(raw):
            return raw[length.end() : length.end() + int(length[1])]
        # An empty line pasted above the header would turn it into body.
        return raw.lstrip(b"\r\n") if self.is_message else raw

    def _counted(self, file: IO[bytes]) -> Iterator[bytes]:
        while chunk := file.read(_CHUNK):
            self.consumed += len(chunk)
            yield chunk


def _emlx(data: bytes) -> re.Match[bytes] | None:
    length = _EMLX_LENGTH.match(data)
    return length if length and _HEADERS.match(data, length.end(), _CHUNK) else None


def _first_match(table: tuple[tuple[bytes, str], ...], head: bytes) -> str:
    return next((answer for pattern, answer in table if re.match(pattern, head, re.DOTALL)), "")


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The start of the data, and all of the data."""
    head = b""
    while len(head) < 4096 and (chunk := next(chunks, None)) is not None:
        head += chunk
    return head, chain([head], chunks)


def _reader(chunks: Iterator[bytes]) -> IO[bytes]:
    return io.BufferedReader(_Chunks(chunks), _CHUNK)


class _Chunks(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._left = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = self._left or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(left))
        buffer[:size] = left[:size]
        self._left = left[size:]
        return size
