"""Header values as text (RFC 2047)."""

from email.errors import HeaderParseError
from email.header import decode_header as split_words

from gatepost.mail.charsets import decode_text


def decode_header(value: bytes) -> str:
    text = decode_text(value.replace(b"\r", b"").replace(b"\n", b"")).strip()
    try:
        words = split_words(text)
    except (HeaderParseError, ValueError):
        return text
    return "".join(word if isinstance(word, str) else decode_text(word, label or "") for word, label in words)
