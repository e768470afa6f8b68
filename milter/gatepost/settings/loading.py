"""Load the settings together with the files that they name, so that all of it is good or none is used."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gatepost.keywords.category import Category
from gatepost.settings.document import Document, Location, SettingsError
from gatepost.settings.keyword_file import load_categories
from gatepost.settings.model import Settings


@dataclass(frozen=True)
class Config:
    settings: Settings
    categories: tuple[Category, ...]
    document: Document = field(default_factory=lambda: Document(Path("settings")), compare=False, repr=False)
    thrifty: bool = False  # memory counts for more than speed
    signing_keys: Mapping[Path, bytes] = field(default_factory=dict, repr=False)  # see signing/keys.py

    def fault(self, location: Location, problem: str) -> SettingsError:
        """For a mistake that only a later part can see."""
        return SettingsError(self.document.fault(location, problem))


def load_config(path: Path | None) -> Config:
    """Raises SettingsError."""
    if path is None:
        return Config(_without_a_file(), load_categories(None))
    document = Document.read(path)
    settings = document.validate(Settings)
    if settings.keywords and not os.access(settings.keywords, os.R_OK):
        problem = f"cannot read {settings.keywords}; a relative path starts at this file's folder"
        raise SettingsError(document.fault(("keywords",), problem))
    return Config(settings, load_categories(settings.keywords), document)


def _without_a_file() -> Settings:
    state_home = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state")
    return Settings.model_validate({"state_dir": state_home / "gatepost", "milter": {}, "web": {}})
