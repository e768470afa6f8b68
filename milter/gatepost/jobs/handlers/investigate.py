"""Look up who is behind a message: {"id": its record's}, with "by_person" and "fresh" if one asked."""

import asyncio
from typing import Any

from gatepost.investigation.case import read_case
from gatepost.investigation.investigate import investigate
from gatepost.jobs.context import Context, TryAgain


async def run(payload: dict[str, Any], context: Context) -> None:
    settings, by_person = context.settings, bool(payload.get("by_person"))
    case = await asyncio.to_thread(read_case, context.database, settings, payload["id"])
    if not case and context.job.attempts == 1:
        raise TryAgain("the message has no record yet")
    # The site may have opted out since the job was raised.
    if case and (by_person or (not case.outbound and case.score >= settings.investigation.investigate_above)):
        await investigate(case, settings, context.database, by_person=by_person, fresh=bool(payload.get("fresh")))
