"""Bytes to text."""


def decode_text(data: bytes, label: str = "") -> str:
    try:
        text = data.decode(label or "utf-8", "replace")
    except (LookupError, ValueError):
        text = data.decode("utf-8", "replace")
    return text.encode("utf-8", "replace").decode().replace("\0", "")
