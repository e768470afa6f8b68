"""Deliver one event to one webhook: {"webhook": id, "event": {...}}."""

import asyncio
import contextlib
from typing import Any

from gatepost.jobs.context import Context, GiveUp, TryAgain
from gatepost.outgoing.events import read_events
from gatepost.outgoing.webhook import deliver
from gatepost.store.outbox.webhooks import NoSuchWebhook, Webhooks


async def run(payload: dict[str, Any], context: Context) -> None:
    webhooks, settings = Webhooks(context.database), context.settings
    with contextlib.suppress(NoSuchWebhook):
        webhook = await asyncio.to_thread(webhooks.get, payload["webhook"])
        if not webhook.enabled:
            raise GiveUp(f"{webhook.name} is paused")
        for event in await asyncio.to_thread(read_events, context.database, [payload["event"]], settings.hostname):
            sent, may_pass = await deliver(
                webhooks, webhook.id, event, settings.outgoing.webhooks, context.job.attempts
            )
            if not sent.succeeded:
                cause = f"it answered {sent.status}" if sent.status else sent.answer
                raise (TryAgain if may_pass else GiveUp)(f"{webhook.name}: {cause}")
