"""Investigations of messages, and abuse reports."""

from gatepost.web.areas.investigation.api import api
from gatepost.web.areas.investigation.pages import pages

__all__ = ["api", "pages"]
