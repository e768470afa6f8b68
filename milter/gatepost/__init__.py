"""Gatepost: a mail filter that judges each message during delivery and says why."""

__version__ = "0.1.0"
