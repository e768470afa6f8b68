"""Try each thing that the service depends on."""

import importlib.util
import shutil
from collections.abc import AsyncIterator, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Literal, NamedTuple

from gatepost.auth.dns_client import probe
from gatepost.engine import resolver_for
from gatepost.next_hop import NextHop, NextHopError, Route
from gatepost.policy.weights import check_names
from gatepost.service.sockets import NO_PYMILTER, StartError, endpoints, server_tls
from gatepost.settings.cautions import cautions
from gatepost.settings.loading import Config
from gatepost.settings.model import Settings
from gatepost.signing.diagnosis import remarks
from gatepost.store.database import Database
from gatepost.store.errors import StoreError

_LITTLE_ROOM = 2**30
_TIMEOUT = 10.0


class Result(NamedTuple):
    status: Literal["ok", "note", "FAIL"]
    part: str
    text: str


async def diagnose(config: Config) -> list[Result]:
    settings = config.settings
    check_names(config)
    results = [*_settings(config), await _dns(settings), _store(settings)]
    results += [result async for result in _next_hops(settings)]
    results += await _signing(settings)
    if settings.redis:
        results.append(await _redis(settings.redis))
    return results


def _settings(config: Config) -> Iterator[Result]:
    settings = config.settings
    yield Result("ok", "settings", f"valid, with {len(config.categories)} keyword categories")
    yield from (Result("note", "settings", caution) for caution in cautions(settings))
    if doors := endpoints(settings):
        yield Result("ok", "doors", ", ".join(f"{name} {endpoint}" for name, endpoint in doors.items()))
    else:
        yield Result("note", "doors", "none is switched on; `serve` needs a `milter:` or `proxy:` section")
    if settings.milter and settings.milter.engine == "libmilter" and not importlib.util.find_spec("Milter"):
        yield Result("FAIL", "milter", NO_PYMILTER)
    try:
        server_tls(settings)
    except StartError as error:
        yield Result("FAIL", "tls", str(error))


async def _dns(settings: Settings) -> Result:
    domain = settings.domains[0] if settings.domains else "example.com"
    resolver = resolver_for(settings.dns)
    try:
        problem = await probe(resolver, domain)
    finally:
        await resolver.close()
    return Result("FAIL", "dns", problem) if problem else Result("ok", "dns", f"it answers for {domain}")


async def _signing(settings: Settings) -> list[Result]:
    if not settings.signing:
        return []
    resolver = resolver_for(settings.dns)
    try:
        return [Result(status, "dkim", text) for status, text in await remarks(settings.signing, settings, resolver)]
    finally:
        await resolver.close()


def _store(settings: Settings) -> Result:
    try:
        with closing(Database.open(settings.place)) as database, database.writing():
            free = shutil.disk_usage(settings.state_dir).free
    except StoreError as error:
        return Result("FAIL", "store", str(error))
    status: Literal["ok", "note"] = "note" if free < _LITTLE_ROOM else "ok"
    return Result(status, "store", f"{database.path} can be written, and {free / 2**30:.1f} GB are free")


async def _next_hops(settings: Settings) -> AsyncIterator[Result]:
    upstream = Route.upstream(settings.proxy, settings.hostname) if settings.proxy else None
    own = Route.for_own_mail(settings)
    for part, route in (("next hop", upstream), ("relay", own if own != upstream else None)):
        if route:
            with closing(NextHop(replace(route, timeout=_TIMEOUT))) as next_hop:
                try:
                    await next_hop.connect()
                    yield Result("ok", part, f"{route.endpoint} speaks SMTP")
                except NextHopError as error:
                    yield Result("FAIL", part, str(error))


async def _redis(url: str) -> Result:
    from redis.asyncio import Redis

    try:
        async with Redis.from_url(url, socket_timeout=_TIMEOUT, socket_connect_timeout=_TIMEOUT) as redis:
            await redis.execute_command("PING")  # type: ignore[no-untyped-call]
    except Exception as error:
        return Result("FAIL", "redis", str(error) or "no answer")
    return Result("ok", "redis", "it answers")
