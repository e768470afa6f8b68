"""A light milter client for long and heavy runs. The replay tool's would take half a core from the filter."""

import asyncio
import itertools
import struct
from ipaddress import ip_address

from tests.bench.clients import RECIPIENT, replay_tool
from tests.support.milter import offer, packet

_FIRST_CLIENT = ip_address("2001:db8::")
_FINAL = b"acdrty"
_NO_REPLY_TO_RCPT = 0x8000


class Stream:
    """The messages again and again. Each copy has its own Message-ID and client, so each needs DNS and a record.

    With `new_senders`, each also has a sender's domain that was never seen before.
    """

    def __init__(self, messages, new_senders=False):
        self._messages = [_framed(raw) for raw in messages]
        self._numbers, self._new_senders = itertools.count(), new_senders
        self.sent = self.unjudged = self.degraded = 0

    async def at_rate(self, addresses, rate, seconds):
        """Each one's wait in seconds, from when it was due: a filter that falls behind cannot slow the sender."""
        loop = asyncio.get_running_loop()

        async def timed(address, due):
            await self._send(address)
            return loop.time() - due

        start, tasks = loop.time(), []
        for number, address in zip(range(rate * seconds), itertools.cycle(addresses)):
            if (early := (due := start + number / rate) - loop.time()) > 0:
                await asyncio.sleep(early)
            tasks.append(loop.create_task(timed(address, due)))
        return sorted(await asyncio.gather(*tasks))

    async def flat_out(self, addresses, count, connections=32):
        async def keep_sending(address):
            for _ in remaining:
                await self._send(address)

        remaining = iter(range(count))
        await asyncio.gather(*map(keep_sending, itertools.islice(itertools.cycle(addresses), connections)))

    async def _send(self, address):
        number = next(self._numbers)
        sender, author, content = self._messages[number % len(self._messages)]
        if self._new_senders:
            sender, author = (each.replace(b"@", b"@n%d" % number) for each in (sender, author))
        helo, client = b"mail." + sender.rpartition(b"@")[2], str(_FIRST_CLIENT + number).encode()
        envelope = (
            packet(b"C", b"%b\x006\x9c\x40%b\0" % (helo, client)),
            packet(b"H", helo + b"\0"),
            packet(b"M", b"<%b>\0" % sender),
            packet(b"R", b"<%b>\0" % RECIPIENT.encode()),
        )
        own = packet(b"L", b"From\0%b\0" % author) + packet(b"L", b"Message-ID\0 <%d@bench.example>\0" % number)
        loop = asyncio.get_running_loop()
        answer = loop.create_future()
        await loop.create_connection(lambda: _Delivery(b"".join(envelope), own + content, answer), *address)
        frames = await answer
        self.sent += 1
        self.unjudged += b"X-Gatepost-Verdict\0" not in frames
        self.degraded += b"X-Gatepost-Skipped\0" in frames


def _framed(raw):
    tool = replay_tool()
    headers, body = tool.split(raw)
    author = next((value for name, value in headers if name.lower() == b"from"), b"")
    frames = [packet(b"L", b"%b\0%b\0" % each) for each in headers if each[0].lower() not in (b"from", b"message-id")]
    frames += [packet(b"B", body[at : at + 65535]) for at in range(0, len(body), 65535)]
    return tool.envelope_sender(headers), author, b"".join(frames) + packet(b"E")


class _Delivery(asyncio.Protocol):
    """It knows that Gatepost answers only the negotiation, the end and, if it says so, a recipient."""

    def __init__(self, envelope, content, answer):
        self._steps, self._answer = [envelope, content], answer
        self._received, self._at = b"", 0

    def connection_made(self, transport):
        self._transport = transport
        transport.write(offer())

    def data_received(self, data):
        self._received += data
        while len(self._received) > self._at + 4:
            (length,) = struct.unpack_from("!I", self._received, self._at)
            if len(frame := self._received[self._at + 4 : self._at + 4 + length]) < length:
                return
            self._at += 4 + length
            if frame[:1] == b"O" and int.from_bytes(frame[9:13]) & _NO_REPLY_TO_RCPT:
                self._steps = [b"".join(self._steps)]
            if self._steps:
                self._transport.write(self._steps.pop(0))
            elif frame[:1] in _FINAL:
                self._transport.write(packet(b"Q"))
                self._transport.close()

    def connection_lost(self, error):
        self._answer.set_result(self._received)
