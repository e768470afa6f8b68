"""The tag lists of signatures and their keys (RFC 6376 3.2)."""

import binascii
import re

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*+")
_SPACE = " \t\r\n"


class Unusable(Exception):
    """A signature or a key that can never verify. The text says why, and holds nothing of the sender's."""


def parse_tags(text: str) -> dict[str, str]:
    tags: dict[str, str] = {}
    for item in text.strip(_SPACE).removesuffix(";").split(";"):
        name, equals, value = item.partition("=")
        name = name.strip(_SPACE)
        if not equals or name in tags or not _NAME.fullmatch(name):
            raise Unusable("malformed tags")
        tags[name] = value.strip(_SPACE)
    return tags


def split_list(value: str) -> list[str]:
    return [item.strip(_SPACE) for item in value.lower().split(":")]


def decode_base64(value: str) -> bytes:
    try:
        # Some signers and DNS editors drop the padding.
        letters = "".join(value.split()).rstrip("=")
        return binascii.a2b_base64(letters + "=" * (-len(letters) % 4), strict_mode=True)
    except ValueError:
        raise Unusable("malformed base64") from None
