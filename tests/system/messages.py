"""Small messages to send, and a plain reading of what arrives that does not go through the product's parser."""

import re

GTUBE = b"XJS*C4JDBQADN1.NSBN3*2IDNEN*GTUBE-STANDARD-ANTI-UBE-TEST-EMAIL*C.34X\r\n"

_FIELD = re.compile(rb"([!-9;-~]+):(.*\r\n(?:[ \t].*\r\n)*)")
_ADDED = re.compile(rb"(?i)(received|authentication-results|x-gatepost-[a-z]+|x-spam(-[a-z]+)?):")


def mail(body=b"Shall we meet on Tuesday?\r\n", subject="Tuesday", author="ann@shop.example", headers=b""):
    top = (
        f"From: Ann <{author}>\r\nTo: bob@example.org\r\nSubject: {subject}\r\n"
        "Date: Tue, 01 Sep 2026 10:00:00 +0000\r\nMessage-ID: <1@shop.example>\r\n"
    )
    return top.encode() + headers + b"\r\n" + body


def split(raw):
    head, _, body = raw.partition(b"\r\n\r\n")
    return head + b"\r\n", body


def values(raw, name):
    """Each value of one header, unfolded."""
    fields = _FIELD.findall(split(raw)[0])
    return [" ".join(value.decode("latin-1").split()) for key, value in fields if key.decode().lower() == name.lower()]


def value(raw, name):
    [only] = values(raw, name)
    return only


def longest_header(raw):
    return max(len(value) for _, value in _FIELD.findall(split(raw)[0]))


def unmarked(raw):
    """The message without trace lines and the headers that Gatepost announces."""
    head, body = split(raw)
    return _FIELD.sub(lambda field: b"" if _ADDED.match(field[0]) else field[0], head) + b"\r\n" + body
