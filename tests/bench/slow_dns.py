"""A DNS server that answers NXDOMAIN after a delay. It reads no query, and so takes little from the filter's cores."""

import asyncio
from contextlib import asynccontextmanager

from tests.support.ports import HOST

_NXDOMAIN = b"\x81\x83"


class SlowDns(asyncio.DatagramProtocol):
    def __init__(self, delay):
        self._delay, self._loop = delay, asyncio.get_running_loop()
        self.queries = 0

    def connection_made(self, transport):
        self._transport = transport
        self.address = f"{HOST}:{transport.get_extra_info('sockname')[1]}"

    def datagram_received(self, query, client):
        self.queries += 1
        self._loop.call_later(self._delay, self._transport.sendto, query[:2] + _NXDOMAIN + query[4:], client)


@asynccontextmanager
async def slow_dns(delay):
    transport, server = await asyncio.get_running_loop().create_datagram_endpoint(lambda: SlowDns(delay), (HOST, 0))
    try:
        yield server
    finally:
        transport.close()
