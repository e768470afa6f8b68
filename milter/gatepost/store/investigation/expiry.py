"""Old answers, and the text of old reports. The rest goes with its record."""

from sqlalchemy import delete, update

from gatepost.settings.model import Settings
from gatepost.store.database import Database
from gatepost.store.investigation.standings import DAY
from gatepost.store.investigation.tables import abuse_reports, registry_answers
from gatepost.store.scope import THIS_ORGANISATION


def expire(database: Database, settings: Settings, now: float) -> None:
    answers, reports = registry_answers.c, abuse_reports.c
    stale = answers.asked_at < now - settings.investigation.cache_days * DAY
    old = (reports.created_at < now - settings.retention.quarantine_days * DAY) & reports.sealed.is_not(None)
    with database.writing() as connection:
        connection.execute(delete(registry_answers).where(answers.organisation == THIS_ORGANISATION, stale))
        connection.execute(
            update(abuse_reports).where(reports.organisation == THIS_ORGANISATION, old).values(sealed=None)
        )
