"""DNS for tests: a table of records that is a Resolver, and a loopback server for the same table."""

import asyncio
import contextlib
import socket
import threading
from ipaddress import ip_address

import dns.exception
import dns.flags
import dns.message
import dns.name
import dns.rcode
import dns.rdata
import dns.rdatatype
import dns.rrset
from dns.rdtypes.ANY.TXT import TXT

from gatepost.auth.resolver import Answer, DnsError


def _key(name):
    return name.lower().rstrip(".")


class TableResolver:
    """Each method sets the records of one name and type, in place of any before. Other names are NXDOMAIN."""

    def __init__(self):
        self.records = {}  # name -> type -> values
        self.faults = {}  # name -> "timeout", "servfail" or "silence"
        self.queries = []  # (name, type), in order

    def txt(self, name, *values):
        self._set(name, "TXT", values)

    def a(self, name, *addresses):
        self._set(name, "A", addresses)

    def aaaa(self, name, *addresses):
        self._set(name, "AAAA", addresses)

    def mx(self, name, *hosts):
        self._set(name, "MX", map(_key, hosts))

    def ptr(self, ip, *names):
        self._set(ip_address(ip).reverse_pointer, "PTR", map(_key, names))

    def cname(self, name, target):
        self._set(name, "CNAME", [_key(target)])

    def time_out(self, name):
        """The table raises at once, so that tests stay quick. A DnsServer does not answer."""
        self.faults[_key(name)] = "timeout"

    def hang(self, name):
        """No answer ever comes, from the table either. For tests of a deadline."""
        self.faults[_key(name)] = "silence"

    def servfail(self, name):
        self.faults[_key(name)] = "servfail"

    def _set(self, name, kind, values):
        self.records.setdefault(_key(name), {})[kind] = tuple(values)

    def chain(self, name):
        """The name, then each name that CNAMEs lead to."""
        names = [_key(name)]
        while (target := self.records.get(names[-1], {}).get("CNAME")) and target[0] not in names:
            names.append(target[0])
        return names

    async def lookup(self, name, kind):
        self.queries.append((_key(name), kind))
        name = self.chain(name)[-1]
        if self.faults.get(name) == "silence":
            await asyncio.Event().wait()
        if name in self.faults:
            raise DnsError(f"the look-up of {name} {'timed out' if self.faults[name] == 'timeout' else 'failed'}")
        return Answer(self.records.get(name, {}).get(kind, ()), exists=name in self.records)

    def ask(self, name, kind):
        async def outcome():
            try:
                return await self.lookup(name, kind)
            except DnsError as error:
                return error

        return asyncio.create_task(outcome())

    def cached(self, name, kind):
        return None

    async def close(self):
        pass


def _rdata(kind, value):
    if kind == "TXT":
        data = value.encode("latin-1")
        return TXT("IN", "TXT", [data[at : at + 255] for at in range(0, len(data) or 1, 255)])
    return dns.rdata.from_text("IN", kind, value if kind in ("A", "AAAA") else f"{'10 ' * (kind == 'MX')}{value}.")


class DnsServer:
    """Serves a live table over UDP and TCP on a free loopback port, from a thread of its own."""

    def __init__(self, table, delay=0.0, ttl=300):
        self.table = table
        self.delay = delay
        self.ttl = ttl
        self.tcp_queries = 0

    def __enter__(self):
        self._udp, self._tcp = _bind_both()
        self.port = self._udp.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self._loop = asyncio.new_event_loop()
        self._stop = asyncio.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()

    def _run(self):
        with self._udp, asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self):
        self._loop.add_reader(self._udp, self._on_datagram)
        async with await asyncio.start_server(self._on_connection, sock=self._tcp):
            await self._stop.wait()

    def _on_datagram(self):
        wire, peer = self._udp.recvfrom(4096)
        if reply := self.reply(wire, over_udp=True):
            self._loop.call_later(self.delay, self._udp.sendto, reply, peer)

    async def _on_connection(self, reader, writer):
        with contextlib.closing(writer), contextlib.suppress(EOFError, ConnectionError, asyncio.CancelledError):
            while True:
                wire = await reader.readexactly(int.from_bytes(await reader.readexactly(2)))
                self.tcp_queries += 1
                if reply := self.reply(wire, over_udp=False):
                    await asyncio.sleep(self.delay)
                    writer.write(len(reply).to_bytes(2) + reply)

    def reply(self, wire, over_udp):
        """The answer to one query, or None for silence."""
        query = dns.message.from_wire(wire)
        question = query.question[0]
        kind = dns.rdatatype.to_text(question.rdtype)
        names = self.table.chain(b".".join(question.name.labels).decode("latin-1"))
        self.table.queries.append((names[0], kind))
        response = dns.message.make_response(query, recursion_available=True)
        if fault := self.table.faults.get(names[-1]):
            response.set_rcode(dns.rcode.SERVFAIL)
            return response.to_wire() if fault == "servfail" else None

        owner = question.name
        for target in names[1:]:
            response.answer.append(dns.rrset.from_rdata(owner, self.ttl, _rdata("CNAME", target)))
            owner = dns.name.from_text(target)
        if values := self.table.records.get(names[-1], {}).get(kind):
            response.answer.append(dns.rrset.from_rdata_list(owner, self.ttl, [_rdata(kind, v) for v in values]))
        else:
            response.authority.append(dns.rrset.from_text(".", self.ttl, "IN", "SOA", f". . 1 1 1 1 {self.ttl}"))
            response.set_rcode(dns.rcode.NOERROR if names[-1] in self.table.records else dns.rcode.NXDOMAIN)
        try:
            return response.to_wire(max_size=max(query.payload, 512) if over_udp else 65535)
        except dns.exception.TooBig:
            response.answer.clear()
            response.flags |= dns.flags.TC
            return response.to_wire()


def _bind_both():
    while True:
        tcp = socket.create_server(("127.0.0.1", 0))
        udp = socket.socket(type=socket.SOCK_DGRAM)
        try:
            udp.bind(tcp.getsockname())
        except OSError:  # the same port is taken for UDP
            udp.close()
            tcp.close()
        else:
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**21)
            return udp, tcp
