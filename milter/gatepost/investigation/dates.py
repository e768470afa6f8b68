"""Dates as registries write them."""

import contextlib
import re
from datetime import UTC, datetime

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Not 01/02/2020, which could be either of two days.
_FORMS = (
    r"\b(?P<year>\d{4})[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)",
    r"\b(?P<day>\d\d?)[-. ](?P<month>\d\d?|[a-z]{3,9})[-. ](?P<year>\d{4})",
    r"\b(?P<month>[a-z]{3,9}) +(?P<day>\d\d?),? (?:[\d:]+ )?(?:[a-z]+ )?(?P<year>\d{4})",
    r"^(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)\b",
)
_FIRST_YEAR, _LAST_YEAR = 1984, 2200  # beyond these, a date stands for "unknown"


def read_date(text: str) -> float | None:
    for reading in (datetime.fromisoformat, _loosely):
        with contextlib.suppress(ValueError):
            when = reading(text.strip()[:100])
            return when.replace(tzinfo=when.tzinfo or UTC).timestamp() if _FIRST_YEAR < when.year < _LAST_YEAR else None
    return None


def _loosely(text: str) -> datetime:
    for form in _FORMS:
        if found := re.search(form, text.lower()):
            month = int(found["month"]) if found["month"].isdigit() else _MONTHS.index(found["month"][:3]) + 1
            return datetime(int(found["year"]), month, int(found["day"]), tzinfo=UTC)
    raise ValueError(text)
