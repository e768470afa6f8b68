"""Deliver events to one webhook, a request for each: {"webhook": id, "events": [...]}."""

import asyncio
import contextlib
from typing import Any

from gatepost.jobs.context import Context, GiveUp, TryAgain
from gatepost.outgoing.events import Raised, event_id, read_events
from gatepost.outgoing.webhook import Sender
from gatepost.store.outbox.webhooks import Delivery, NoSuchWebhook, Webhook, Webhooks

CONNECTIONS = 8


async def run(payload: dict[str, Any], context: Context) -> None:
    raised = payload.get("events") or [payload["event"]]  # an older Gatepost queued them singly
    with contextlib.suppress(NoSuchWebhook):
        webhook = await asyncio.to_thread(Webhooks(context.database).get, payload["webhook"])
        if not webhook.enabled:
            raise GiveUp(f"{webhook.name} is paused")
        outcomes = await _send_all(webhook, raised, context)
        if failures := [(sent, may_pass) for sent, may_pass in outcomes if not sent.succeeded]:
            # One event that is refused for good must not make dead letters of those that may yet be taken.
            sent, may_pass = max(failures, key=lambda each: each[1])
            cause = f"it answered {sent.status}" if sent.status else sent.answer
            raise (TryAgain if may_pass else GiveUp)(f"{webhook.name}: {cause}")


async def _send_all(webhook: Webhook, raised: list[Raised], context: Context) -> list[tuple[Delivery, bool]]:
    webhooks, settings, outcomes = Webhooks(context.database), context.settings, list[tuple[Delivery, bool]]()
    url, secret = await asyncio.to_thread(webhooks.credentials, webhook.id)
    waiting = iter(await asyncio.to_thread(read_events, context.database, raised, settings.hostname))

    async def send_some() -> None:
        async with contextlib.aclosing(Sender(url, secret, settings.outgoing.webhooks)) as sender:
            for event in waiting:
                sent, may_pass = await sender.send(event, context.job.attempts)
                outcomes.append((sent, may_pass))
                if not sent.status:  # or a silent receiver would keep this job's slot for many timeouts
                    return

    try:
        async with asyncio.TaskGroup() as senders:
            for _ in range(CONNECTIONS):
                senders.create_task(send_some())
    finally:  # also at a shutdown, so that what has arrived is not sent again
        tried = {sent.event_id: sent.succeeded for sent, _ in outcomes}
        if left := [each for each in raised if not tried.get(event_id(each))]:
            left.sort(key=lambda each: event_id(each) in tried)  # the others go first next time
            await context.save({"webhook": webhook.id, "events": left})
        await asyncio.to_thread(webhooks.log, webhook.id, *(sent for sent, _ in outcomes))
    return outcomes
