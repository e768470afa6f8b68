"""Header values as text: folds, raw 8-bit bytes, encoded words (RFC 2047) and parameters (RFC 2231)."""

import binascii
import re
from urllib.parse import unquote_to_bytes

from gatepost.mail.charsets import decode_text, decode_unlabelled
from gatepost.mail.limits import FIELD_SIZE
from gatepost.mail.transfer import decode_base64

# Spaces inside a word, and none around it, are against the RFC, but mail programs decode such words.
_ENCODED_WORD = re.compile(r"=\?([^?\s]*+)\?([bBqQ])\?([^?]*+)\?=")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_PARAMETER = re.compile(
    rb"""(?<![^\s;"])([\w*-]++)\s*+=\s*+(?:"((?>(?:[^"\\]|\\.)*))"?|((?>(?:[^;\s]++|\s++(?![\w*-]++\s*+=))*)))""",
    re.DOTALL,
)
_SECTION = re.compile(r"([\w-]+)\*(?:([0-9]{1,4})(\*?))?")
_COMMENT = re.compile(rb"\([^()]*+\)")
_QUOTED_PAIR = re.compile(rb'\\(["\\])')  # any other backslash is part of a Windows path, or of a Shift-JIS character
_TOKEN = re.compile(rb'[\s"]*+([\w.+-]*+)(?:\s*+(/)\s*+([\w.+-]*+))?')


def decode_header(value: bytes, charset: str = "") -> str:
    """A field's value as one line of text. Raw 8-bit bytes that are not UTF-8 are read in `charset`."""
    value = unfold(value)
    if value.isascii() and (text := value.decode()).isprintable() and "=?" not in text:
        return text
    return decode_words(decode_unlabelled(value, charset))


def unfold(value: bytes) -> bytes:
    return value[:FIELD_SIZE].strip().replace(b"\r", b"").replace(b"\n", b"")


def decode_words(text: str) -> str:
    """Decode the encoded words. Control characters become spaces, so that the result cannot forge a log line."""
    if "=?" not in text and text.isprintable():
        return text.strip()
    pieces: list[str] = []
    run, run_label, at = bytearray(), "", 0
    for word in _ENCODED_WORD.finditer(text):
        between = text[at : word.start()]
        if not between.strip():  # RFC 2047 6.2
            between = ""
        label = word[1].partition("*")[0].lower()  # RFC 2231 5 adds a language
        # Neighbours are decoded together, as senders split characters between them.
        if run and (between or label != run_label):
            pieces.append(decode_text(bytes(run), run_label))
            run.clear()
        pieces.append(between)
        data = word[3].encode()
        run += decode_base64(data) if word[2] in "bB" else binascii.a2b_qp(data, header=True)
        run_label, at = label, word.end()
    if at:
        text = "".join((*pieces, decode_text(bytes(run), run_label), text[at:]))
    return _CONTROL.sub(" ", text).strip()


def first_token(value: bytes) -> str:
    """What a MIME field says before its parameters, in lower case: "text/html", "base64", "inline"."""
    if not value:
        return ""
    found = _TOKEN.match(_COMMENT.sub(b"", value))
    return b"".join(found.groups(b"")).decode().lower() if found else ""


def parameters(value: bytes) -> dict[str, bytes]:
    """An unfolded MIME field's parameters by lower-case name. RFC 2231 values are joined, and given in UTF-8."""
    if b"=" not in value:
        return {}
    plain: dict[str, bytes] = {}
    sections: dict[str, dict[int, tuple[bool, bytes]]] = {}
    for found in _PARAMETER.finditer(value):
        name = found[1].decode().lower()
        if found[2] is not None:
            content = _QUOTED_PAIR.sub(rb"\1", found[2]) if b"\\" in found[2] else found[2]
        else:
            content = found[3].strip()
            if content.endswith(b")"):
                content = content.partition(b" (")[0]
        if "*" in name and (section := _SECTION.fullmatch(name)):
            encoded = section[2] is None or bool(section[3])
            sections.setdefault(section[1], {}).setdefault(int(section[2] or 0), (encoded, content))
        else:
            plain.setdefault(name, content)
    return plain | {name: _join(numbered) for name, numbered in sections.items()}


def _join(sections: dict[int, tuple[bool, bytes]]) -> bytes:
    label, data = b"", bytearray()
    for _, (encoded, content) in sorted(sections.items()):
        if encoded and not data and content.count(b"'") >= 2:
            label, _, content = content.split(b"'", 2)
        data += unquote_to_bytes(content) if encoded else content
    return decode_text(bytes(data), label.decode("latin-1")).encode() if label else bytes(data)
