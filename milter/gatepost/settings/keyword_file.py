"""The file of keyword categories."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator

from gatepost.keywords.category import Category, known_language
from gatepost.settings.document import Document
from gatepost.settings.model import AnyCase
from gatepost.settings.values import Many, Section

BUILT_IN = Path(__file__).parent.parent / "data" / "keywords.yaml"


def category_name(name: str) -> str:
    if not (0 < len(name) <= 60 and name.isprintable()) or "," in name:
        raise ValueError("a category's name has 1 to 60 characters, and no comma")
    return name


class CategoryEntry(Section):
    threshold: Annotated[float, Field(ge=0, allow_inf_nan=False)]
    keywords: Many[str]
    description: str = ""
    points: Annotated[float, Field(ge=-100, le=100)] = 15.0
    threat: Annotated[Literal["spam", "phish", "fraud"], AnyCase] = "spam"
    language: Annotated[str, AnyCase] = "en"
    subject: bool = False

    @field_validator("threshold", mode="before")
    @classmethod
    def _percentage(cls, value: Any) -> Any:
        found = re.fullmatch(r"(\d+(?:\.\d+)?) ?%", str(value))
        return float(found[1]) / 100 if found else value

    @field_validator("keywords")
    @classmethod
    def _not_empty(cls, keywords: tuple[str, ...]) -> tuple[str, ...]:
        if not (kept := tuple(keyword.strip() for keyword in keywords if keyword.strip())):
            raise ValueError("the list is empty; add a keyword, or remove the category")
        return kept

    @field_validator("language")
    @classmethod
    def _known(cls, language: str) -> str:
        if not known_language(language):
            raise ValueError(f"no word stems are known for {language!r}; use a code such as en, de or ja, or none")
        return language

    def named(self, name: str) -> Category:
        return Category(name=name, **dict(self))


def load_categories(path: Path | None) -> tuple[Category, ...]:
    entries = Document.read(path or BUILT_IN).validate(
        dict[Annotated[str, AfterValidator(category_name)], CategoryEntry]
    )
    return tuple(entry.named(name) for name, entry in entries.items())
