"""A mailbox door's password or client secret, as the admin left it in a file or an environment variable."""

import os
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path


def secret_text(file: Path | None, variable: str | None) -> str:
    """Untrimmed, as a password may end in a space. Raises OSError or UnicodeError."""
    if not file:
        return os.environ.get(variable or "", "")
    data = file.read_bytes()
    # Windows PowerShell writes UTF-16.
    return data.decode("utf-16" if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig")
