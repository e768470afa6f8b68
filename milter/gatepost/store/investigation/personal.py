"""The reports that a person sent. What was found about mail to them goes with its record."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, select, update

from gatepost.store.investigation.tables import abuse_reports as reports
from gatepost.store.scope import THIS_ORGANISATION

_OURS = reports.c.organisation == THIS_ORGANISATION


def export(connection: Connection, addresses: Collection[str]) -> dict[str, Any]:
    columns = (reports.c[name] for name in ("record_id", "created_at", "contact", "about"))
    rows = connection.execute(select(*columns).where(_OURS, reports.c.sent_by.in_(addresses))).mappings()
    return {"abuse_reports": [dict(row) for row in rows]}


def erase(connection: Connection, addresses: Collection[str]) -> None:
    connection.execute(update(reports).where(_OURS, reports.c.sent_by.in_(addresses)).values(sent_by=""))
