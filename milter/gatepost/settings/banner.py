"""The `banner` section."""

from typing import Annotated, Literal

from pydantic import Field

from gatepost.settings.values import Many, Section


class BannerSettings(Section):
    enabled: bool = False
    verdicts: Many[Literal["ham", "unsure", "spam", "phish", "fraud"]] = ("ham", "unsure", "spam", "phish", "fraud")
    heading: Annotated[str, Field(max_length=200)] = ""
    reasons: Annotated[int, Field(ge=0, le=10)] = 3
