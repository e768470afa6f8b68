"""The files that Outlook wraps in winmail.dat (MS-OXTNEF 2.1.3)."""

import struct

from gatepost.mail.charsets import decode_text
from gatepost.unpack.contents import Contents, Request
from gatepost.unpack.members import member

_ATTRIBUTE = struct.Struct("<xHxxI")  # level, name, type, size; then the value and a checksum
_NEXT_FILE, _TITLE, _DATA = 0x9002, 0x8010, 0x800F


def read(content: bytes, request: Request, found: Contents) -> None:
    files: list[dict[int, bytes]] = []
    at = 6
    while at + _ATTRIBUTE.size <= len(content):
        name, size = _ATTRIBUTE.unpack_from(content, at)
        at += _ATTRIBUTE.size
        if name == _NEXT_FILE:
            files.append({})
        elif files and name in (_TITLE, _DATA):
            files[-1][name] = content[at : at + size]
        at += size + 2
    found.members += [member(decode_text(file.get(_TITLE, b"").rstrip(b"\0")), file.get(_DATA, b"")) for file in files]
