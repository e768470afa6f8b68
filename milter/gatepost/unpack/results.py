"""What was found inside a message's attachments."""

from dataclasses import dataclass, field

from gatepost.mail.message import Link


@dataclass(frozen=True, slots=True)
class Unpacked:
    text: str = ""
    links: tuple[Link, ...] = ()
    skipped: dict[str, str] = field(default_factory=dict)
