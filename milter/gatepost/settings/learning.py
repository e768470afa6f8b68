"""The `learning` section."""

from typing import Annotated

from pydantic import Field

from gatepost.settings.values import Section


class LearningSettings(Section):
    enabled: bool = True
    per_user: bool = False
    keep_days: Annotated[float, Field(ge=0, le=36500)] = 14
