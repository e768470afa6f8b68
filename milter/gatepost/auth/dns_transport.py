"""Carry one question to the site's recursive DNS servers: over UDP with retries, and over TCP where needed."""

import asyncio
import os
import socket
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing

from gatepost.auth import dns_wire
from gatepost.auth.dns_wire import BadReply, Reply
from gatepost.auth.resolver import DnsError, RecordType

Server = tuple[str, int]
Done = Callable[[Reply | DnsError], None]

# A forger must guess the port as well as the id (RFC 5452 9.2), so no socket lives long. Sharing one for a few
# queries saves most of the system calls, and keeps a burst from using up the process's file descriptors.
_QUERIES_PER_SOCKET, _SOCKET_SECONDS = 32, 1.0
_MOST_TCP_CONNECTIONS = 32
_LONGEST_PAUSE = 1.0


class Transport:
    def __init__(self, servers: Sequence[Server], timeout: float) -> None:
        self.servers = deque(dict.fromkeys(servers))  # the last to answer is first, so a dead one slows few look-ups
        self.timeout = timeout
        self.tcp_slots = asyncio.Semaphore(_MOST_TCP_CONNECTIONS)
        self.queries: set[_Query] = set()
        self._sockets: dict[Server, _UdpSocket] = {}

    def ask(self, name: str, kind: RecordType, done: Done) -> None:
        """`done` is called once, perhaps at once."""
        query = _Query(self, name, kind, done)
        self.queries.add(query)
        query.ask_next()

    def socket_for(self, server: Server) -> "_UdpSocket":
        udp = self._sockets.get(server)
        if udp is None or not udp.queries_left:
            udp = self._sockets[server] = _UdpSocket(server)
        return udp

    def close(self) -> None:
        for query in list(self.queries):
            query.fail("was given up")
        for udp in self._sockets.values():
            udp.retire()


class _Query:
    """Asks each server in turn until one answers. A late reply to an earlier try still counts.

    It uses callbacks, as a task would cost more than the question does.
    """

    def __init__(self, transport: Transport, name: str, kind: RecordType, done: Done) -> None:
        self.question = dns_wire.encode_question(name, kind)
        self.tries: list[tuple[_UdpSocket, bytes]] = []  # the socket and id of each
        self._transport, self._name, self._kind, self._done = transport, name, kind, done
        self._loop = asyncio.get_running_loop()
        self._deadline = self._loop.time() + transport.timeout
        self._usable = transport.servers.copy()
        self._problem = "timed out"
        self._timer: asyncio.TimerHandle | None = None
        self._tcp: asyncio.Task[None] | None = None

    def ask_next(self) -> None:
        left = self._deadline - self._loop.time()
        if not self._usable or left <= 0.001:  # uvloop's timers count in milliseconds
            self.fail(self._problem)
            return
        server = self._usable[0]
        self._usable.rotate(-1)
        self._stop_waiting()
        self._timer = self._loop.call_later(min(self._transport.timeout / 3, _LONGEST_PAUSE, left), self.ask_next)
        try:
            udp = self._transport.socket_for(server)
        except OSError as error:
            self.heard(server, error)
        else:
            udp.send(self)

    def heard(self, server: Server, wire: bytes | OSError) -> None:
        if self._tcp or self not in self._transport.queries:
            return
        if isinstance(wire, OSError):
            self._pass_over(server, f"could not reach the DNS server {server[0]} ({wire.strerror})")
        elif dns_wire.needs_tcp(wire):
            self._stop_waiting()
            self._tcp = self._loop.create_task(self._ask_by_tcp(server))
        else:
            self._read(server, wire)

    def fail(self, problem: str) -> None:
        self._end(DnsError(f"the look-up of {self._name} {problem}"))

    def _read(self, server: Server, wire: bytes) -> None:
        try:
            reply = dns_wire.decode_reply(wire, self._kind)
        except BadReply as error:
            self._pass_over(server, str(error))
            return
        if server != (servers := self._transport.servers)[0]:
            servers.remove(server)
            servers.appendleft(server)
        self._end(reply)

    def _pass_over(self, server: Server, problem: str) -> None:
        self._problem = problem
        if server in self._usable:
            self._usable.remove(server)
        self.ask_next()

    async def _ask_by_tcp(self, server: Server) -> None:
        try:
            wire = await _over_tcp(server, self.question, self._deadline, self._transport.tcp_slots)
        except BadReply as error:
            self._tcp = None
            self._pass_over(server, str(error))
        else:
            self._tcp = None
            self._read(server, wire)

    def _stop_waiting(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._tcp:
            self._tcp.cancel()

    def _end(self, outcome: Reply | DnsError) -> None:
        self._transport.queries.remove(self)
        self._stop_waiting()
        for udp, query_id in self.tries:
            udp.forget(query_id)
        self._done(outcome)


async def _over_tcp(server: Server, question: bytes, deadline: float, slots: asyncio.Semaphore) -> bytes:
    query = dns_wire.encode_query(os.urandom(2), question, edns=False)
    try:
        async with asyncio.timeout_at(deadline), slots:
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
        self._waiting: dict[bytes, _Query] = {}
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

    def send(self, query: _Query) -> None:
        while (query_id := os.urandom(2)) in self._waiting:
            pass
        self.queries_left -= 1
        self._waiting[query_id] = query
        query.tries.append((self, query_id))
        try:
            self._socket.send(dns_wire.encode_query(query_id, query.question, edns=True))
        except BlockingIOError:
            pass  # as good as lost on the way, and asked again
        except OSError as error:
            self._fail(error)

    def _receive(self) -> None:
        for _ in range(len(self._waiting) or 1):  # a message's answers come together
            try:
                wire = self._socket.recv(65535)
            except BlockingIOError:
                return
            except OSError as error:
                self._fail(error)
                return
            if (query := self._waiting.get(wire[:2])) and dns_wire.is_reply_to(wire, query.question):
                query.heard(self._server, wire)
            if not self._waiting:
                return

    def _fail(self, error: OSError) -> None:
        self.queries_left = 0
        for query in set(self._waiting.values()):
            query.heard(self._server, error)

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
