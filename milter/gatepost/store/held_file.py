"""The file of one held message: a line of JSON, then the message exactly as it arrived.

The JSON has what a release needs, so the file is whole without the database.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from gatepost.policy.edits import Change, HeaderEdits
from gatepost.store.errors import StoreError
from gatepost.store.files import write_durably

FORMAT = 1


@dataclass(frozen=True)
class HeldMessage:
    raw: bytes
    mail_from: str
    recipients: tuple[str, ...]  # a row's `position` counts along these
    edits: HeaderEdits  # to make on release
    trace: bytes = b""

    def write(self, path: Path) -> None:
        head = {
            "format": FORMAT,
            "mail_from": self.mail_from,
            "recipients": self.recipients,
            "added": self.edits.added,
            "changes": self.edits.changes,
            "trace": self.trace.decode("latin-1"),
        }
        write_durably(path, (json.dumps(head).encode(), b"\n", self.raw))

    @classmethod
    def read(cls, path: Path) -> "HeldMessage":
        try:
            with path.open("rb") as file:
                head, raw = json.loads(file.readline()), file.read()
        except (OSError, ValueError) as error:
            raise StoreError(f"the held message cannot be read from {path}: {error}") from None
        if head["format"] > FORMAT:
            raise StoreError(f"{path} has format {head['format']}, from a newer Gatepost")
        edits = HeaderEdits(tuple(map(tuple, head["added"])), tuple(Change(*each) for each in head["changes"]))
        return cls(raw, head["mail_from"], tuple(head["recipients"]), edits, head["trace"].encode("latin-1"))
