"""Mailboxes that are watched."""

from gatepost.settings.values import Section


class MailboxSettings(Section):
    pass
