"""What was found inside a message's attachments."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Unpacked:
    pass
