"""Share out {"events": [...]}: a job for syslog, and jobs for each webhook, with the events that it wants."""

import asyncio
from typing import Any

from gatepost.jobs.context import Context
from gatepost.outgoing.events import Raised, event_id
from gatepost.store.outbox.webhooks import Webhooks

_IN_A_JOB = 100  # a job costs several commits and handshakes; if its process is killed, all of it is sent again


async def run(payload: dict[str, Any], context: Context) -> None:
    await asyncio.to_thread(_share_out, payload["events"], context)


def _share_out(events: list[Raised], context: Context) -> None:
    outbox, syslog = context.outbox, context.settings.outgoing.syslog
    if syslog and (wanted := [each for each in events if each["event"] in syslog.events]):
        outbox.add("syslog", {"events": wanted}, key=context.job.id)
    for webhook in Webhooks(context.database).page():
        wanted = [each for each in events if webhook.enabled and each["event"] in webhook.events]
        for start in range(0, len(wanted), _IN_A_JOB):
            some = wanted[start : start + _IN_A_JOB]
            key = " ".join([webhook.id, *map(event_id, some)])
            outbox.add("webhook", {"webhook": webhook.id, "events": some}, key, lane=webhook.lane)
