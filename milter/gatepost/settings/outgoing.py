"""The `outgoing` section."""

from gatepost.settings.values import Section


class OutgoingSettings(Section):
    pass
