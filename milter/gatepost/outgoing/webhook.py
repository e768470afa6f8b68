"""Sign an event and post it, once. No redirect is followed, no proxy is used, and little of the answer is read."""

import asyncio
import hmac
import json
import ssl
import time
from collections.abc import Mapping
from typing import Any

import httpx

from gatepost import __version__
from gatepost.mail.envelope import IPAddress
from gatepost.mail.text import printable
from gatepost.next_hop import tls_context
from gatepost.outgoing.guard import Refused, Resolver, Target, check_url, checked_addresses, system_resolver
from gatepost.settings.outgoing import WebhookSettings
from gatepost.store.outbox.outbox import timed_id
from gatepost.store.outbox.webhooks import Delivery, Webhooks

_ANSWER_KEPT = 500
_ADDRESSES_TRIED = 3


def signature(secret: str, timestamp: int, body: bytes) -> str:
    return "sha256=" + hmac.digest(secret.encode(), b"%d.%b" % (timestamp, body), "sha256").hex()


async def deliver(
    webhooks: Webhooks,
    webhook_id: str,
    event: Mapping[str, Any],
    settings: WebhookSettings,
    attempt: int = 1,
    resolve: Resolver = system_resolver,
) -> tuple[Delivery, bool]:
    """The line that it adds to the delivery log, and whether a failure may pass by itself."""
    url, secret = await asyncio.to_thread(webhooks.credentials, webhook_id)
    began, body = time.time(), json.dumps(event, separators=(",", ":")).encode()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"Gatepost/{__version__}",
        "Accept-Encoding": "identity",
        "X-Gatepost-Event": event["event"],
        "X-Gatepost-Delivery": event["id"],
        "X-Gatepost-Timestamp": str(int(began)),
        "X-Gatepost-Signature": signature(secret, int(began), body),
    }
    status, may_pass = 0, True
    try:
        async with asyncio.timeout(settings.timeout):
            target = check_url(url, settings.allow_networks)
            addresses = await checked_addresses(target, settings.allow_networks, resolve)
            status, answer = await _post_to_first(addresses, target, headers, body, settings)
        may_pass = status >= 500 or status in (408, 425, 429)
    except Refused as error:
        answer, may_pass = str(error), False
    except TimeoutError:
        answer = f"no answer within {settings.timeout:g} s"
    except (OSError, httpx.HTTPError, httpx.InvalidURL) as error:
        answer = str(error) or type(error).__name__
    seconds, answer = time.time() - began, printable(answer.strip(), _ANSWER_KEPT)
    delivery = Delivery(timed_id(), began, event["event"], event["id"], attempt, status, seconds, answer)
    await asyncio.to_thread(webhooks.log, webhook_id, delivery)
    return delivery, may_pass


async def _post_to_first(
    addresses: list[IPAddress], target: Target, headers: dict[str, str], body: bytes, settings: WebhookSettings
) -> tuple[int, str]:
    tls = await asyncio.to_thread(tls_context, True, settings.ca)
    *others, last = addresses[:_ADDRESSES_TRIED]
    for address in others:
        try:
            return await _post(address, target, headers, body, tls, settings.timeout / _ADDRESSES_TRIED)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            continue
    return await _post(last, target, headers, body, tls, None)


async def _post(
    address: IPAddress,
    target: Target,
    headers: dict[str, str],
    body: bytes,
    tls: ssl.SSLContext,
    connect_within: float | None,
) -> tuple[int, str]:
    request = httpx.Request(
        "POST",
        httpx.URL(scheme=target.scheme, host=str(address), port=target.port, raw_path=target.path.encode()),
        headers=headers | {"Host": target.authority},
        content=body,
        # The certificate is still checked against the name.
        extensions={"sni_hostname": target.name.rstrip("."), "timeout": {"connect": connect_within}},
    )
    # Not a client, which would log the URL.
    async with httpx.AsyncHTTPTransport(verify=tls) as transport:
        response = await transport.handle_async_request(request)
        start = b""
        async for piece in response.aiter_raw():
            if len(start := start + piece) >= _ANSWER_KEPT:
                break
        await response.aclose()
    if 300 <= response.status_code < 400:
        return response.status_code, "redirects are not followed; give the final URL"
    return response.status_code, start[:_ANSWER_KEPT].decode("utf-8", "replace")
