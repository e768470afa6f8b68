"""Investigate a message and report it, as far as the site has opted in: {"id": its record's}, and any "rule"."""

import asyncio
import logging
from typing import Any

from gatepost.investigation.case import Case, read_case
from gatepost.investigation.contacts import refusal_of
from gatepost.investigation.desk import NO_RELAY, Desk
from gatepost.investigation.investigate import investigate
from gatepost.investigation.results import Result
from gatepost.jobs.context import Context, GiveUp, TryAgain
from gatepost.settings.model import Settings
from gatepost.store.investigation.reports import Cause, NotSent
from gatepost.store.people.audit import Audit

log = logging.getLogger(__name__)

_ATTEMPTS = 4  # for a registry that does not answer; a report is no use once the campaign is over


async def run(payload: dict[str, Any], context: Context) -> None:
    settings = context.settings
    case = await asyncio.to_thread(read_case, context.database, settings, payload["id"])
    if not case and context.job.attempts == 1:
        raise TryAgain("the message has no record yet")
    if not case or not (cause := _cause(case, payload, settings)):
        return
    if not settings.own_relay:
        raise GiveUp(NO_RELAY)
    result = await investigate(case, settings, context.database)
    await asyncio.to_thread(_report, case, result, cause, context)
    problems = [each.problem for each in result.domains if each.problem and "author" in each.roles]
    problems += result.server.problems if result.server and not result.server.source else []
    if problems and context.job.attempts < _ATTEMPTS:
        raise TryAgain(problems[0])


def _cause(case: Case, payload: dict[str, Any], settings: Settings) -> Cause | None:
    if settings.dry_run or case.action == "defer" or refusal_of(case, settings):
        return None
    if "rule" in payload and settings.investigation.report_by_rule:
        return "rule"
    if "rule" in payload:
        log.info("rule %r would report %s, but investigation.report_by_rule is off", payload["rule"], case.id)
    return "score" if case.score >= settings.investigation.report_above else None


def _report(case: Case, result: Result, cause: Cause, context: Context) -> None:
    desk = Desk(case, result, context.settings, context.database)
    for contact in (each for each in desk.contacts if each.automatic):
        try:
            report_id = desk.send(contact.about, cause)
        except NotSent as error:
            log.info("%s was not reported to %s: %s", case.id, contact.address, error)
        else:
            details = {"report": report_id, "to": contact.address, "about": contact.about, "cause": cause}
            Audit(context.database).add("gatepost", "report.send", case.id, details)
