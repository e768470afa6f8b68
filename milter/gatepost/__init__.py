"""Gatepost: a mail filter that judges each message during delivery and says why."""
