"""What a site's own teaching says about a message."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Learned:
    pass
