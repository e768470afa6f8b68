"""The `semantic` section."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from gatepost.settings.values import LocalPath, Many, Section, Timeout


def name_or_folder(text: str, start: Path = Path()) -> str | Path:
    """A folder is spelled as one, so that a mistyped path is never asked of the hub."""
    if text.startswith((".", "/", "~")):
        return (start / Path(text).expanduser()).absolute()
    if not re.fullmatch(r"[\w.-]+/[\w.-]+", text):
        raise ValueError(
            f"expected a name, such as Xenova/all-MiniLM-L6-v2, or a folder, such as ./model, not {text!r}"
        )
    return text


def _model(value: Any, info: ValidationInfo) -> str | Path:
    return name_or_folder(str(value).strip(), Path(info.context or "."))


class SemanticSettings(Section):
    model: Annotated[str | Path, PlainValidator(_model)]
    revision: str | None = None
    file: str | None = None
    cache: LocalPath | None = None
    head: LocalPath | None = None
    honest_labels: Many[str] = ("ham", "legitimate", "benign", "safe", "not_spam", "label_0")
    timeout: Timeout = 1.0
