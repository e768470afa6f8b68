"""The `learning` section."""

from gatepost.settings.values import Section


class LearningSettings(Section):
    pass
