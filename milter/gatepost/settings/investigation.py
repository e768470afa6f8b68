"""The `investigation` section."""

from gatepost.settings.values import Section


class InvestigationSettings(Section):
    pass
