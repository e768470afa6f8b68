"""The look-ups of one message: each made once, all at the same time, under one deadline."""

import asyncio
import logging

from gatepost.auth.resolver import NXDOMAIN, Answer, DnsError, RecordType, Resolver, is_dns_name

log = logging.getLogger(__name__)

Outcome = asyncio.Future[Answer | DnsError]


class Lookups:
    """The deadline fails the look-ups that are still open, not the checks. So each check keeps what it has learnt."""

    def __init__(self, resolver: Resolver, timeout: float) -> None:
        self._resolver = resolver
        self._loop = asyncio.get_running_loop()
        self._outcomes: dict[tuple[str, RecordType], Outcome] = {}
        self._tasks: list[asyncio.Task[None]] = []
        self._closed = False
        self._deadline = self._loop.time() + timeout
        self._timer: asyncio.TimerHandle | None = None  # none while every answer comes from the cache

    def start(self, name: str, kind: RecordType) -> Outcome:
        """Begin a look-up that will be needed, or may be."""
        name = name.lower()
        if (name, kind) in self._outcomes:
            return self._outcomes[name, kind]
        outcome = self._outcomes[name, kind] = self._loop.create_future()
        if answer := self._resolver.cached(name, kind):
            outcome.set_result(answer)
        elif not is_dns_name(name):
            outcome.set_result(NXDOMAIN)
        elif self._closed:
            outcome.set_result(_timed_out(name))
        else:
            self._timer = self._timer or self._loop.call_at(self._deadline, self.close)
            self._tasks.append(self._loop.create_task(self._fetch(name, kind, outcome)))
        return outcome

    async def get(self, name: str, kind: RecordType) -> Answer:
        """Raises DnsError on a temporary failure."""
        result = await self.start(name, kind)
        if isinstance(result, DnsError):
            raise DnsError(*result.args)
        return result

    def close(self) -> None:
        self._closed = True
        if not self._timer:
            return
        self._timer.cancel()
        for task in self._tasks:
            task.cancel()
        for (name, _), outcome in self._outcomes.items():
            if not outcome.done():
                outcome.set_result(_timed_out(name))

    async def _fetch(self, name: str, kind: RecordType, outcome: Outcome) -> None:
        result: Answer | DnsError
        try:
            result = await self._resolver.lookup(name, kind)
        except DnsError as error:
            result = error.with_traceback(None)
        except Exception:
            log.exception("The look-up of %r failed", name)
            result = DnsError(f"the look-up of {name} failed")
        if not outcome.done():
            outcome.set_result(result)


def _timed_out(name: str) -> DnsError:
    return DnsError(f"the look-up of {name} timed out")
