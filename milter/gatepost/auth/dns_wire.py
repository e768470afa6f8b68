"""DNS queries and replies as bytes (RFC 1035 4), for the five record types that mail needs. No I/O."""

import socket
import struct
from collections.abc import Iterator
from typing import NamedTuple

from gatepost.auth.resolver import Answer, RecordType

_TYPES = {"A": 1, "PTR": 12, "MX": 15, "TXT": 16, "AAAA": 28}
_NS, _SOA, _INTERNET = 2, 6, 1
_RECURSION_DESIRED, _RECURSION_AVAILABLE, _TRUNCATED = 0x100, 0x80, 0x200
_NO_ERROR, _FORMAT_ERROR, _NAME_ERROR = 0, 1, 3
_FAILURES = {2: "failed (SERVFAIL)", 5: "was refused by the DNS server"}
_HEADER = struct.Struct("!2sHHHHH")
_RECORD = struct.Struct("!HHIH")
_EDNS = b"\0" + _RECORD.pack(41, 1232, 0, 0)  # RFC 6891; replies of this size are not fragmented
_LONGEST_NAME = 253  # pointers can make a short reply name a far longer one
_MOST_NAME_STEPS = 256  # labels and pointers; more is a loop


class BadReply(Exception):
    """The text completes the sentence "the look-up ..."."""


class Reply(NamedTuple):
    answer: Answer
    ttl: int | None  # None for a negative answer with no SOA


def encode_question(name: str, kind: RecordType) -> bytes:
    labels = b"".join([bytes((len(label),)) + label for label in name.encode().split(b".")])
    return labels + struct.pack("!BHH", 0, _TYPES[kind], _INTERNET)


def encode_query(query_id: bytes, question: bytes, *, edns: bool) -> bytes:
    return _HEADER.pack(query_id, _RECURSION_DESIRED, 1, 0, 0, edns) + question + _EDNS * edns


def is_reply_to(wire: bytes, question: bytes) -> bool:
    """RFC 5452 9.1. A server that could not read a query may leave the question out of its error."""
    if len(wire) < _HEADER.size or not wire[2] & 0x80:
        return False
    if wire[4:6] == b"\0\0":
        return wire[3] & 0xF not in (_NO_ERROR, _NAME_ERROR)
    return wire[_HEADER.size : _HEADER.size + len(question)].lower() == question.lower()


def needs_tcp(wire: bytes) -> bool:
    """The reply was cut short, or the server does not know EDNS, which a query over TCP does without."""
    flags = int.from_bytes(wire[2:4])
    return bool(flags & _TRUNCATED) or flags & 0xF == _FORMAT_ERROR


def decode_reply(wire: bytes, kind: RecordType) -> Reply:
    try:
        return _decode_reply(wire, kind)
    except (IndexError, ValueError, struct.error):
        raise BadReply("got a damaged reply") from None


def _decode_reply(wire: bytes, kind: RecordType) -> Reply:
    _, flags, questions, answers, authorities, _ = _HEADER.unpack_from(wire)
    code = flags & 0xF
    if code not in (_NO_ERROR, _NAME_ERROR):
        raise BadReply(_FAILURES.get(code, f"failed (code {code})"))
    if questions != 1:  # or the records would be read from the wrong place
        raise ValueError
    found = list(_records(wire, answers + authorities))
    # The server has followed any CNAMEs, and the answer lasts as long as the shortest-lived of them.
    ttls = [ttl for _, ttl, _, _ in found[:answers]]
    values = [_value(wire, kind, start, end) for type_, _, start, end in found[:answers] if type_ == _TYPES[kind]]
    if values:
        return Reply(Answer(tuple(values)), min(ttls))

    empty = Answer(exists=code == _NO_ERROR)
    for type_, ttl, _, end in found[answers:]:
        if type_ == _SOA:  # RFC 2308 5
            return Reply(empty, min(ttl, int.from_bytes(wire[end - 4 : end]), *ttls))
    if empty.exists and not flags & _RECURSION_AVAILABLE and any(record[0] == _NS for record in found[answers:]):
        raise BadReply("went to a DNS server that does not resolve other people's names")
    return Reply(empty, None)


def _records(wire: bytes, count: int) -> Iterator[tuple[int, int, int, int]]:
    """The type, the TTL, and the start and end of the data, of each record after the question."""
    at = _skip_name(wire, _HEADER.size) + 4
    for _ in range(count):
        at = _skip_name(wire, at)
        type_, _, ttl, length = _RECORD.unpack_from(wire, at)
        at += _RECORD.size + length
        if at > len(wire):
            raise ValueError
        yield type_, ttl if ttl < 2**31 else 0, at - length, at  # RFC 2181 8


def _value(wire: bytes, kind: RecordType, start: int, end: int) -> str:
    if kind == "TXT":
        strings = []
        while start < end:
            strings.append(wire[start + 1 : start + 1 + wire[start]])
            start += 1 + wire[start]
        if start > end:
            raise ValueError
        return b"".join(strings).decode("latin-1")
    if kind in ("MX", "PTR"):
        return _name(wire, start + 2 if kind == "MX" else start)
    return socket.inet_ntop(socket.AF_INET if kind == "A" else socket.AF_INET6, wire[start:end])


def _skip_name(wire: bytes, at: int) -> int:
    while 0 < wire[at] < 0xC0:
        at += 1 + wire[at]
    return at + (2 if wire[at] else 1)


def _name(wire: bytes, at: int) -> str:
    labels: list[bytes] = []
    for _ in range(_MOST_NAME_STEPS):
        length = wire[at]
        if length == 0:
            if len(name := b".".join(labels)) > _LONGEST_NAME:
                break
            return name.lower().decode("latin-1")
        if length >= 0xC0:  # RFC 1035 4.1.4
            at = (length & 0x3F) << 8 | wire[at + 1]
        else:
            labels.append(wire[at + 1 : at + 1 + length])
            at += 1 + length
    raise ValueError
