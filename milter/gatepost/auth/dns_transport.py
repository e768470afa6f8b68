"""Carry one question to the site's recursive DNS servers: over UDP with retries, and over TCP where needed."""

import asyncio
import os
import socket
from collections import deque
from collections.abc import Sequence
from contextlib import closing

from gatepost.auth import dns_wire
from gatepost.auth.dns_wire import BadReply, Reply
from gatepost.auth.resolver import DnsError, RecordType

Server = tuple[str, int]
_Event = tuple[Server, bytes | OSError] | None  # None: it is time to ask again

# A forger must guess the port as well as the id (RFC 5452 9.2), so no socket lives long. Sharing one for a few
# queries saves most of the system calls, and keeps a burst from using up the process's file descriptors.
_QUERIES_PER_SOCKET, _SOCKET_SECONDS = 32, 1.0
_MOST_TCP_CONNECTIONS = 32
_LONGEST_PAUSE = 1.0


class _Inbox:
    """What comes back for one question. An asyncio.Queue costs more to set up than the question does to ask."""

    def __init__(self) -> None:
        self.queries: list[tuple[_UdpSocket, bytes]] = []  # the socket and id of each try
        self._events: list[_Event] = []
        self._waiter: asyncio.Future[None] | None = None

    def put(self, event: _Event) -> None:
        self._events.append(event)
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    async def get(self, loop: asyncio.AbstractEventLoop, patience: float) -> _Event:
        if not self._events:
            self._waiter, timer = loop.create_future(), loop.call_later(patience, self.put, None)
            try:
                await self._waiter
            finally:
                timer.cancel()
        return self._events.pop(0)

    def close(self) -> None:
        for udp, query_id in self.queries:
            udp.forget(query_id)


class Transport:
    def __init__(self, servers: Sequence[Server], timeout: float) -> None:
        self._servers = list(dict.fromkeys(servers))
        self._timeout = timeout
        self._pause = min(timeout / 3, _LONGEST_PAUSE)
        self._sockets: dict[Server, _UdpSocket] = {}
        self._tcp_slots = asyncio.Semaphore(_MOST_TCP_CONNECTIONS)

    async def ask(self, name: str, kind: RecordType) -> Reply:
        """Ask each server in turn until one answers. A late reply to an earlier try still counts."""
        loop = asyncio.get_running_loop()
        deadline = loop.time() + self._timeout
        question = dns_wire.encode_question(name, kind)
        usable = deque(self._servers)
        problem = "timed out"
        with closing(_Inbox()) as inbox:
            while usable and (left := deadline - loop.time()) > 0.001:  # uvloop's timers count in milliseconds
                self._send(usable[0], question, inbox)
                usable.rotate(-1)
                if (event := await inbox.get(loop, min(self._pause, left))) is None:
                    continue
                server, outcome = event
                try:
                    return await self._read(server, outcome, question, kind, deadline)
                except BadReply as error:
                    problem = str(error)
                    if server in usable:
                        usable.remove(server)
        raise DnsError(f"the look-up of {name} {problem}")

    def close(self) -> None:
        for udp in self._sockets.values():
            udp.retire()

    def _send(self, server: Server, question: bytes, inbox: _Inbox) -> None:
        try:
            udp = self._sockets.get(server)
            if udp is None or not udp.queries_left:
                udp = self._sockets[server] = _UdpSocket(server)
            udp.send(question, inbox)
        except OSError as error:
            inbox.put((server, error))

    async def _read(
        self, server: Server, outcome: bytes | OSError, question: bytes, kind: RecordType, deadline: float
    ) -> Reply:
        if isinstance(outcome, OSError):
            raise BadReply(f"could not reach the DNS server {server[0]} ({outcome.strerror})")
        if dns_wire.needs_tcp(outcome):
            outcome = await self._over_tcp(server, question, deadline)
        reply = dns_wire.decode_reply(outcome, kind)
        if server != self._servers[0]:  # so that a dead server does not slow every look-up
            self._servers.remove(server)
            self._servers.insert(0, server)
        return reply

    async def _over_tcp(self, server: Server, question: bytes, deadline: float) -> bytes:
        query = dns_wire.encode_query(os.urandom(2), question, edns=False)
        try:
            async with asyncio.timeout_at(deadline), self._tcp_slots:
                reader, writer = await asyncio.open_connection(*server)
                with closing(writer):
                    writer.write(len(query).to_bytes(2) + query)  # RFC 1035 4.2.2
                    wire = await reader.readexactly(int.from_bytes(await reader.readexactly(2)))
        except TimeoutError:
            raise BadReply("timed out") from None
        except (OSError, EOFError):
            raise BadReply(f"needs TCP, which the DNS server {server[0]} did not answer") from None
        if wire[:2] != query[:2] or not dns_wire.is_reply_to(wire, question):
            raise BadReply("got a reply to another question")
        return wire


class _UdpSocket:
    """Connected, so that the kernel drops what others send. It closes once it is retired and idle."""

    def __init__(self, server: Server) -> None:
        self.queries_left = _QUERIES_PER_SOCKET
        self._server = server
        self._waiting: dict[bytes, tuple[bytes, _Inbox]] = {}
        self._loop = asyncio.get_running_loop()
        self._socket = socket.socket(socket.AF_INET6 if ":" in server[0] else socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.setblocking(False)
            self._socket.connect(server)
        except OSError:
            self._socket.close()
            raise
        self._loop.add_reader(self._socket.fileno(), self._receive)
        self._timer = self._loop.call_later(_SOCKET_SECONDS, self.retire)

    def send(self, question: bytes, inbox: _Inbox) -> None:
        while (query_id := os.urandom(2)) in self._waiting:
            pass
        self.queries_left -= 1
        self._waiting[query_id] = (question, inbox)
        inbox.queries.append((self, query_id))
        try:
            self._socket.send(dns_wire.encode_query(query_id, question, edns=True))
        except BlockingIOError:
            pass  # as good as lost on the way, and asked again
        except OSError as error:
            self._fail(error)

    def _receive(self) -> None:
        try:
            wire = self._socket.recv(65535)
        except BlockingIOError:
            return
        except OSError as error:
            self._fail(error)
            return
        if (query := self._waiting.get(wire[:2])) and dns_wire.is_reply_to(wire, query[0]):
            query[1].put((self._server, wire))

    def _fail(self, error: OSError) -> None:
        self.queries_left = 0
        for _, inbox in self._waiting.values():
            inbox.put((self._server, error))

    def forget(self, query_id: bytes) -> None:
        del self._waiting[query_id]
        if not self.queries_left:
            self.retire()

    def retire(self) -> None:
        self.queries_left = 0
        if not self._waiting and self._socket.fileno() >= 0:
            self._timer.cancel()
            self._loop.remove_reader(self._socket.fileno())
            self._socket.close()
