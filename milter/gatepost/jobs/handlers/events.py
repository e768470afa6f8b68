"""Share out {"events": [...]}: one job for syslog, and one for each event that each webhook wants."""

import asyncio
from typing import Any

from gatepost.jobs.context import Context
from gatepost.outgoing.events import Raised, event_id
from gatepost.store.outbox.webhooks import Webhooks

_AT_ONCE = 50  # in a transaction, as workers that must hold a message wait for it


async def run(payload: dict[str, Any], context: Context) -> None:
    await asyncio.to_thread(_share_out, payload["events"], context)


def _share_out(events: list[Raised], context: Context) -> None:
    outbox, syslog = context.outbox, context.settings.outgoing.syslog
    if syslog and (wanted := [each for each in events if each["event"] in syslog.events]):
        outbox.add("syslog", {"events": wanted}, key=context.job.id)
    for webhook in Webhooks(context.database).page():
        wanted = [each for each in events if webhook.enabled and each["event"] in webhook.events]
        for start in range(0, len(wanted), _AT_ONCE):
            with context.database.writing() as connection:
                for each in wanted[start : start + _AT_ONCE]:
                    payload, key = {"webhook": webhook.id, "event": each}, f"{webhook.id} {event_id(each)}"
                    outbox.add("webhook", payload, key, lane=webhook.lane, connection=connection)
