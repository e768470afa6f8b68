"""Send a stored abuse report, and mark its message as reported: {"report": its id, "from": the sender}."""

import asyncio
from typing import Any

from gatepost.investigation.contacts import FALSE_ALARM
from gatepost.jobs.context import Context, GiveUp
from gatepost.jobs.handlers import mail
from gatepost.store.investigation.reports import Reports
from gatepost.store.review.find import read
from gatepost.store.review.status import Status, set_status


async def run(payload: dict[str, Any], context: Context) -> None:
    database, reports = context.database, Reports(context.database)
    if not (report := await asyncio.to_thread(reports.get, payload["report"])):
        return  # it was erased with its message
    if not report.sent_at:
        if any(
            each.status is Status.FALSE_ALARM for each in await asyncio.to_thread(read, database, [report.message_id])
        ):
            raise GiveUp(FALSE_ALARM)
        if not (source := await asyncio.to_thread(reports.source, report.id)):
            raise GiveUp("the report expired before it could be sent")
        # With our own payload too, as a refusal saves what it was given for the next attempt.
        await mail.run(payload | {"to": [report.contact], "raw": source}, context)
        await asyncio.to_thread(reports.mark_sent, report.id)
    await asyncio.to_thread(set_status, database, report.message_id, report.received_at, Status.REPORTED)
