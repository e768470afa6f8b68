"""The two things that a client can have done: a message judged, or taught."""

import asyncio
import logging
from collections.abc import Callable
from typing import NamedTuple

from gatepost.doors.spamd.envelope import envelope_of
from gatepost.doors.spamd.letter import Letter
from gatepost.doors.spamd.request import Dialect, Problem, Refusal, Request
from gatepost.gate import OUR_FAULT, Arrival, Gate, Passage
from gatepost.learn.lesson import Label
from gatepost.mail.envelope import IPAddress
from gatepost.mail.fields import with_crlf
from gatepost.mail.slices import aside_if_large
from gatepost.policy.trust import is_among
from gatepost.settings.model import Settings
from gatepost.teaching import Teacher, TeachingError

log = logging.getLogger(__name__)

Render = Callable[[Passage, Letter], bytes]


class Caller(NamedTuple):
    ip: IPAddress | None
    connected: Callable[[], bool] = lambda: True


class Desk:
    def __init__(self, gate: Gate, new_teacher: Callable[[], Teacher]) -> None:
        self.gate, self._new_teacher = gate, new_teacher
        self._teacher: Teacher | None = None  # it has an engine of its own, so it waits for the first lesson
        self._taught_under: Settings | None = None
        self._teaching = asyncio.Lock()

    async def judge(self, request: Request, caller: Caller, render: Render) -> bytes:
        size, is_spamc = len(request.content), request.dialect is Dialect.SPAMC
        letter = await aside_if_large(size, lambda: Letter.of(request))
        arrival = Arrival(
            "spamd" if is_spamc else "rspamd",
            await aside_if_large(size, lambda: with_crlf(letter.raw)),
            envelope_of(request, letter.head, caller.ip, self.gate.settings),
            whole=request.whole,
            replaces_body=is_spamc and request.verb == "PROCESS",
            holds=False,
            refuses=not is_spamc,
        )
        passage = await self.gate.admit(arrival)
        answer = await aside_if_large(size, lambda: render(passage, letter))
        await self.gate.settle(passage, None if caller.connected() else OUR_FAULT)
        return answer

    async def teach(self, request: Request, caller: Caller, label: Label | None, user: str) -> bool:
        """Whether it changed anything. No label forgets, and no user is the whole site."""
        settings = self.gate.settings
        if not (settings.spamd and settings.spamd.allow_learning):
            raise Refusal(Problem.FORBIDDEN, "learning is off; set spamd.allow_learning")
        if not is_among(caller.ip, settings.trusted_peers):
            raise Refusal(Problem.FORBIDDEN, "only trusted_peers may teach")
        if not request.whole:
            raise Refusal(Problem.TOO_BIG, "the message passes limits.message_size")
        raw = await aside_if_large(len(request.content), lambda: Letter.of(request).raw)
        async with self._teaching:
            try:
                [result] = await (await self._current_teacher()).teach([raw], label, user=user)
            except TeachingError as error:
                raise Refusal(Problem.BAD_MESSAGE, str(error)) from None
        fields = {"label": label or "none", "result": result.value, "peer": str(caller.ip)}
        log.info("taught", extra={"fields": fields | ({"user": user} if user else {})})
        return result.name in ("LEARNED", "RELABELLED", "FORGOTTEN")

    async def close(self) -> None:
        teacher, self._teacher = self._teacher, None
        if teacher:
            await teacher.close()

    async def _current_teacher(self) -> Teacher:
        if self._teacher is None or self._taught_under is not self.gate.settings:
            await self.close()
            self._teacher, self._taught_under = self._new_teacher(), self.gate.settings
        return self._teacher
