"""The `attachments` section."""

from gatepost.settings.values import Section


class AttachmentSettings(Section):
    pass
