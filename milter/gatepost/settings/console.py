"""The `console` section."""

from gatepost.settings.values import Section


class ConsoleSettings(Section):
    pass
