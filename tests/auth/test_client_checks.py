"""Reverse DNS and blocklists."""

import pytest

from gatepost.auth.results import Listing, ReverseDns
from tests.auth.kit import CLIENT, check, envelope, mail, skipped


def test_reverse_dns_passes_only_if_a_name_leads_back(dns):
    assert check(mail(), dns).reverse_dns == ReverseDns("permerror")
    dns.ptr(CLIENT, "bank.example", "out.mailer.example")
    dns.a("bank.example", "198.51.100.1")
    assert check(mail(), dns).reverse_dns == ReverseDns("fail", "bank.example")
    dns.servfail("bank.example")
    assert check(mail(), dns).reverse_dns.result == "temperror"
    dns.a("out.mailer.example", CLIENT)
    assert check(mail(), dns).reverse_dns == ReverseDns("pass", "out.mailer.example")


def test_ipv6_client(dns):
    dns.ptr("2001:db8::1", "out.mailer.example")
    dns.aaaa("out.mailer.example", "2001:db8:0::1")
    dns.a("1." + "0." * 23 + "8.b.d.0.1.0.0.2.list.example", "127.0.0.2")
    result = check(mail(), dns, sent=envelope(ip="2001:db8::1"), ip_blocklists=["list.example"])
    assert result.reverse_dns.result == "pass"
    assert result.listings == (Listing("list.example", "2001:db8::1", "127.0.0.2"),)


def test_client_and_link_domain_are_looked_up(dns):
    dns.a("10.2.0.192.ips.example", "127.0.0.2")
    dns.a("prize.example.names.example", "127.0.1.2")
    raw = mail(body="See https://www.prize.example/claim\r\n")
    assert check(raw, dns, ip_blocklists=["ips.example"], domain_blocklists=["names.example"]).listings == (
        Listing("ips.example", CLIENT, "127.0.0.2"),
        Listing("names.example", "prize.example", "127.0.1.2"),
    )


@pytest.mark.parametrize("answer", ["127.255.255.252", "127.255.255.254", "198.51.100.1"])
def test_error_code_is_no_listing_and_the_operator_is_told_once(dns, caplog, answer):
    zone = f"list-{answer}.example"
    dns.a(f"10.2.0.192.{zone}", answer)
    for _ in range(2):
        result = check(mail(), dns, ip_blocklists=[zone])
        assert result.listings == ()
        assert answer in skipped(result)["blocklists"]
    assert caplog.text.count(zone) == 1


def test_dead_list_does_not_hide_another(dns):
    dns.hang("10.2.0.192.dead.example")
    dns.a("10.2.0.192.live.example", "127.0.0.2")
    result = check(mail(), dns, ip_blocklists=["dead.example", "live.example"], timeout=0.2)
    assert [each.zone for each in result.listings] == ["live.example"]
    assert skipped(result)["blocklists"] == "dead.example did not answer"


def test_many_links_make_few_queries(dns):
    raw = mail(body="".join(f"https://site{n}.example/\r\n" for n in range(100)))
    assert "first 20" in skipped(check(raw, dns, domain_blocklists=["list.example"]))["blocklists"]
    assert sum(name.endswith(".list.example") for name, _ in dns.queries) == 20
