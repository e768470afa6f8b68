"""Where whole messages lie in an organisation's folder, beside SQLite."""

import re
import time
from pathlib import Path

from gatepost.store.errors import StoreError

HELD_FOLDER, KEPT_FOLDER = "quarantine", "bodies"


def held_path(folder: Path, message_id: str) -> Path:
    return folder / HELD_FOLDER / message_id[-2:] / f"{_checked(message_id)}.held"


def kept_path(folder: Path, message_id: str, received_at: float) -> Path:
    return folder / KEPT_FOLDER / hour_of(received_at) / f"{_checked(message_id)}.kept"


def hour_of(when: float) -> str:
    return time.strftime("%Y-%m-%dT%H", time.gmtime(when))


def _checked(message_id: str) -> str:
    if not re.fullmatch("[0-9a-f]+", message_id):
        raise StoreError(f"{message_id!r} is not the id of a message")
    return message_id
