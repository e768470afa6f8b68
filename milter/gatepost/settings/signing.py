"""DKIM signing of outbound mail."""

from gatepost.settings.values import Section


class SigningSettings(Section):
    pass
