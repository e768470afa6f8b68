"""Labelled mail to train on: folders of real mail, and the model-written samples beside this file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gatepost.cli.common import complain
from gatepost.cli.sources import read_messages
from gatepost.learn.starter import THREATS
from gatepost.mail.message import Mailbox, Message
from gatepost.mail.parse import parse

WRITTEN = "written"
LABELS = ("ham", *THREATS)

_PERSONAL_KINDS = frozenset(
    ("personal", "work", "private", "club", "school", "one-liner", "family", "friend", "invoice", "quote", "recruiter")
)
_SAMPLE = re.compile(r"^=== (\w+) (\w+) *(.*)\nFrom:(.*)\nSubject:(.*)\n((?:(?!=== ).*\n?)*)", re.MULTILINE)


@dataclass(frozen=True)
class Example:
    label: str
    origin: str  # mail of one origin is held out together
    message: Message
    language: str = ""  # known only for written samples
    kind: str = ""  # the same

    @property
    def unwanted(self) -> bool:
        return self.label != "ham"

    @property
    def automatic(self) -> bool:
        """Whether it is a firm's or a machine's mail, and not one person's."""
        if self.origin == WRITTEN:
            return self.kind not in _PERSONAL_KINDS
        return self.origin.startswith(("commercial", "bounces"))


def from_folder(folder: Path) -> Iterator[Example]:
    """Mail under ham/, spam/, phish/ and fraud/. Its origin is the folder, unless it is named ORIGIN-ID.eml."""
    for label in (label for label in LABELS if (folder / label).is_dir()):
        for source in read_messages([str(folder / label)], complain):
            origin = Path(source.name).name.rpartition("-")[0] if source.name.endswith(".eml") else ""
            yield Example(label, origin or folder.name, replace(parse(source.raw), raw=b""))


def written() -> Iterator[Example]:
    for path in sorted((Path(__file__).parent / WRITTEN).glob("*.txt")):
        for label, language, kind, name, subject, text in _SAMPLE.findall(path.read_text(encoding="utf-8")):
            author = Mailbox(name.partition("<")[0].strip(), "", "")
            message = Message(b"", subject=subject.strip(), authors=(author,), text=text)
            yield Example(label, WRITTEN, message, language, kind)
