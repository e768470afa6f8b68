"""Where one organisation's state is kept."""

from dataclasses import dataclass, field
from pathlib import Path

DEFAULT_ORGANISATION = "default"  # the only one at a single site


@dataclass(frozen=True, slots=True)
class Place:
    state_dir: Path
    database: str | None = field(default=None, repr=False)  # PostgreSQL's URL, or None for SQLite in state_dir
    organisation: str = DEFAULT_ORGANISATION

    @property
    def folder(self) -> Path:
        """For this organisation's files."""
        is_default = self.organisation == DEFAULT_ORGANISATION
        return self.state_dir if is_default else self.state_dir / "organisations" / self.organisation

    def of(self, organisation: str) -> "Place":
        return Place(self.state_dir, self.database, organisation)
