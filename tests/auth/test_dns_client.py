"""The real resolver against a server on loopback, on both event loops."""

import asyncio
import random
import socket

import pytest
import uvloop

from gatepost.auth import dns_wire
from gatepost.auth.dns_client import CachingResolver, make_resolver, probe, system_nameservers
from gatepost.auth.dns_transport import Transport
from gatepost.auth.resolver import NXDOMAIN, Answer, DnsError
from tests.support.dns import DnsServer, TableResolver

PATIENT = 30  # seconds, for look-ups that are meant to succeed
HELLO = Answer(("hello",))


@pytest.fixture(params=[asyncio.new_event_loop, uvloop.new_event_loop], ids=["asyncio", "uvloop"])
def run(request):
    with asyncio.Runner(loop_factory=request.param) as runner:
        yield runner.run


@pytest.fixture
def server(dns):
    dns.txt("shop.example", "hello")
    with DnsServer(dns) as server:
        yield server


@pytest.fixture
def refusing():
    """A port of ours that refuses datagrams, as it is connected to itself."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", 0))
        udp.connect(udp.getsockname())
        yield udp.getsockname()


def at(server):
    return ("127.0.0.1", server.port)


@pytest.fixture
def resolver(server):
    return make_resolver([at(server)], PATIENT)


def spoil_first_reply(server, spoil):
    reply = server.reply

    def once(wire, over_udp):
        server.reply = reply
        return spoil(reply(wire, over_udp))

    server.reply = once


def test_record_types(run, dns, resolver):
    dns.a("shop.example", "192.0.2.1")
    dns.aaaa("shop.example", "2001:db8::1")
    dns.mx("shop.example", "mx.shop.example")
    dns.ptr("192.0.2.1", "shop.example")
    dns.cname("alias.example", "shop.example")
    dns.txt("long.example", "\xe9" * 600)
    dns.a("bounce+ann=example.org.shop.example", "127.0.0.2")  # as an SPF macro makes
    expected = {
        ("SHOP.example.", "A"): "192.0.2.1",
        ("shop.example", "AAAA"): "2001:db8::1",
        ("shop.example", "MX"): "mx.shop.example",
        ("1.2.0.192.in-addr.arpa", "PTR"): "shop.example",
        ("alias.example", "TXT"): "hello",
        ("long.example", "TXT"): "\xe9" * 600,
        ("bounce+ann=example.org.shop.example", "A"): "127.0.0.2",
    }
    for question, record in expected.items():
        assert run(resolver.lookup(*question)) == Answer((record,))


def test_missing_name_differs_from_missing_record(run, resolver):
    assert run(resolver.lookup("gone.example", "A")) == NXDOMAIN
    assert run(resolver.lookup("shop.example", "A")) == Answer(exists=True)


@pytest.mark.parametrize("name", ["", "a..example", "x" * 64 + ".example", "a." * 130 + "example", "é.example"])
def test_impossible_name_is_not_asked_for(run, dns, resolver, name):
    assert (run(resolver.lookup(name, "A")), dns.queries) == (NXDOMAIN, [])


@pytest.mark.parametrize(
    ("name", "ttl", "kept"),
    [("shop.example", 60, 60), ("shop.example", 86400, 3600), ("gone.example", 60, 60), ("gone.example", 86400, 300)],
)
def test_answer_is_kept_for_its_ttl_up_to_a_limit(run, dns, server, name, ttl, kept):
    server.ttl, now = ttl, 0
    resolver = CachingResolver(Transport([at(server)], PATIENT), clock=lambda: now)
    answer = run(resolver.lookup(name, "TXT"))
    dns.txt(name, "changed")
    now = kept - 1
    assert run(resolver.lookup(name, "TXT")) == answer
    now = kept
    assert run(resolver.lookup(name, "TXT")) == Answer(("changed",))


def test_full_cache_drops_what_was_used_longest_ago(run, server):
    resolver = CachingResolver(Transport([at(server)], PATIENT), capacity=1000)
    for name in "abac":
        run(resolver.lookup(f"{name}.example", "A"))
    assert [name for name in "abc" if resolver.cached(f"{name}.example", "A")] == ["a", "c"]


def test_truncated_answer_is_fetched_over_tcp(run, dns, server, resolver):
    records = {letter * 250 for letter in "abcdefghij"}
    dns.txt("big.example", *records)
    assert set(run(resolver.lookup("big.example", "TXT")).records) == records
    assert server.tcp_queries == 1


def test_servfail_is_an_error_and_is_not_kept(run, dns, resolver):
    dns.servfail("shop.example")
    with pytest.raises(DnsError, match="SERVFAIL"):
        run(resolver.lookup("shop.example", "TXT"))
    dns.faults.clear()
    assert run(resolver.lookup("shop.example", "TXT")) == HELLO


def test_silence_is_a_timeout(run, dns, server):
    dns.time_out("shop.example")
    with pytest.raises(DnsError, match="timed out"):
        run(make_resolver([at(server)], 0.1).lookup("shop.example", "TXT"))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda wire: None,
        lambda wire: bytes([wire[0] ^ 1]) + wire[1:].replace(b"hello", b"wrong"),
        lambda wire: wire.replace(b"shop", b"bank").replace(b"hello", b"wrong"),
    ],
    ids=["lost", "other id", "other question"],
)
def test_question_is_repeated_until_its_own_reply_comes(run, server, resolver, spoil):
    spoil_first_reply(server, spoil)
    assert run(resolver.lookup("shop.example", "TXT")) == HELLO


def test_damaged_reply_is_an_error(run, server, resolver):
    spoil_first_reply(server, lambda wire: wire[:40])
    with pytest.raises(DnsError, match="damaged"):
        run(resolver.lookup("shop.example", "TXT"))


def test_next_server_takes_over_and_is_then_asked_first(run, server, refusing):
    broken = TableResolver()
    broken.servfail("shop.example")
    with DnsServer(broken) as first:
        resolver = make_resolver([refusing, at(first), at(server)], PATIENT)
        assert run(resolver.lookup("shop.example", "TXT")) == HELLO
        assert run(resolver.lookup("gone.example", "TXT")) == NXDOMAIN
    assert broken.queries == [("shop.example", "TXT")]


def test_burst_gets_the_right_answers(run, dns, resolver):
    names = [f"{n}.example" for n in range(200)]
    for name in names:
        dns.txt(name, name)

    async def burst():
        return await asyncio.gather(*(resolver.lookup(name, "TXT") for name in names))

    assert run(burst()) == [Answer((name,)) for name in names]


def test_callers_share_one_query_which_outlives_the_first(run, dns, resolver):
    async def together():
        first, *others = (asyncio.create_task(resolver.lookup("shop.example", "TXT")) for _ in range(20))
        await asyncio.sleep(0)
        first.cancel()
        return await asyncio.gather(*others)

    assert run(together()) == [HELLO] * 19
    assert dns.queries == [("shop.example", "TXT")]


def test_close_leaves_nothing_running(run, dns, resolver):
    dns.hang("shop.example")

    async def abandon():
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(resolver.lookup("shop.example", "TXT"), 0.01)
        await resolver.close()
        return asyncio.all_tasks() - {asyncio.current_task()}

    assert run(abandon()) == set()


def test_probe_says_what_is_wrong(run, resolver, refusing):
    assert run(probe(resolver, "shop.example")) is None
    assert "gone.example does not exist" in run(probe(resolver, "gone.example"))
    assert "could not reach the DNS server" in run(probe(make_resolver([refusing], PATIENT), "shop.example"))


def test_system_nameservers(tmp_path):
    path = tmp_path / "resolv.conf"
    assert system_nameservers(path) == [("127.0.0.1", 53)]
    path.write_text("# nameserver 192.0.2.9\nnameserver 192.0.2.1\nnameserver oops\nnameserver\t2001:db8::1\n")
    assert system_nameservers(path) == [("192.0.2.1", 53), ("2001:db8::1", 53)]


@pytest.mark.parametrize("kind", ["A", "MX", "TXT"])
def test_any_damage_to_a_reply_gives_an_answer_or_a_bad_reply(dns, kind):
    dns.a("shop.example", "192.0.2.1")
    dns.mx("shop.example", "mx.shop.example")
    dns.txt("shop.example", "hello")
    query = dns_wire.encode_query(b"id", dns_wire.encode_question("shop.example", kind), edns=True)
    good, rng, outcomes = DnsServer(dns).reply(query, over_udp=True), random.Random(1), set()
    for _ in range(3000):
        wire = bytearray(good)
        for _ in range(3):
            wire[rng.randrange(len(wire))] = rng.choice([0, 0xC0, rng.randrange(64), rng.randrange(256)])
        try:
            outcomes.add(type(dns_wire.decode_reply(bytes(wire), kind)))
        except dns_wire.BadReply as error:
            outcomes.add(type(error))
    assert outcomes == {dns_wire.Reply, dns_wire.BadReply}
