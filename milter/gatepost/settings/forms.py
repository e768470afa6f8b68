"""Contact forms."""

from gatepost.settings.values import Section


class FormSettings(Section):
    pass
