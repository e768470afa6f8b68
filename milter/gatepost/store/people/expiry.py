"""Retention for what is kept about the console's users."""

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.people.audit import Audit
from gatepost.store.people.credentials import Credentials


def expire(database: Database, settings: Settings, now: float) -> None:
    Credentials(database).expire(now)
    Audit(database).expire(now - settings.console.audit_days * 86400)
