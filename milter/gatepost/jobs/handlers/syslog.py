"""Send {"events": [...]} to `outgoing.syslog`. After a failure all are sent again, under the same ids."""

import asyncio
from typing import Any

from gatepost.jobs.context import Context
from gatepost.outgoing.events import read_events
from gatepost.outgoing.syslog import send


async def run(payload: dict[str, Any], context: Context) -> None:
    if settings := context.settings.outgoing.syslog:
        events = await asyncio.to_thread(read_events, context.database, payload["events"], context.settings.hostname)
        await asyncio.to_thread(send, events, settings)
