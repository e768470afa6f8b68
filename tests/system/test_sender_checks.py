"""SPF, DKIM and DMARC on what a real mail server hands over."""

import dkim
import pytest

from tests.support.signing import key_pair, signed
from tests.system.messages import mail, value, values


@pytest.mark.parametrize(
    ("ip", "expected"), [("192.0.2.25", "pass"), ("2001:db8::25", "pass"), ("203.0.113.9", "fail")]
)
def test_spf_is_checked_for_the_real_client(site, ip, expected):
    site.dns.txt("spf.example", "v=spf1 ip4:192.0.2.25 ip6:2001:db8::25 -all")
    site.send(mail(author="ann@spf.example"), sender="ann@spf.example", ip=ip)
    [got] = site.delivered()
    assert f"spf={expected}" in value(got.data, "Authentication-Results")
    assert any(ip in line for line in values(got.data, "Received"))


def test_a_bounce_is_delivered_and_checked_by_its_helo(site):
    site.dns.txt("mail.bounce.example", "v=spf1 ip4:192.0.2.10 -all")
    assert site.send(mail(), sender="", helo="mail.bounce.example").startswith("250")
    [got] = site.delivered()
    assert got.mail_from == ""
    assert "spf=pass" in value(got.data, "Authentication-Results")


@pytest.mark.parametrize(
    ("algorithm", "canonicalization"),
    [("rsa-sha256", "simple/simple"), ("rsa-sha256", "relaxed/relaxed"), ("ed25519-sha256", "simple/simple")],
)
def test_dkim_survives_the_mail_servers_view_of_the_headers(site, algorithm, canonicalization):
    # A milter gets names and values apart, with bare LF in folds. "simple" fails if one space is put back wrongly.
    odd = (
        b"X-Tight:none\r\nX-Wide:   three\r\nX-Tab:\ttab\r\nX-Folded: one\r\n\t two \r\n three\r\nX-Latin: caf\xe9\r\n"
    )
    covered = [b"from", b"subject", b"x-tight", b"x-wide", b"x-tab", b"x-folded", b"x-latin"]
    raw = mail(b".dot \r\n\r\n", author="ann@dkim.example", headers=odd)
    site.dns.txt("_dmarc.dkim.example", "v=DMARC1; p=reject")
    raw = signed(raw, site.dns, "dkim.example", algorithm, algorithm, canonicalization, include_headers=covered)
    site.send(raw)
    [got] = site.delivered()
    assert "dkim=pass" in value(got.data, "Authentication-Results")
    assert "dmarc=pass" in value(got.data, "Authentication-Results")
    record = key_pair(algorithm.partition("-")[0])[1].encode()
    assert dkim.verify(got.data, dnsfunc=lambda *_, **__: record), "the next reader must be able to verify it too"


def test_a_changed_message_fails_dmarc_and_is_tagged(site):
    site.dns.txt("_dmarc.changed.example", "v=DMARC1; p=reject")
    raw = signed(mail(author="ann@changed.example"), site.dns, "changed.example")
    assert site.send(raw + b"Added on the way.\r\n").startswith("250")
    [got] = site.delivered()
    assert "dkim=fail" in value(got.data, "Authentication-Results")
    assert "dmarc=fail" in value(got.data, "Authentication-Results")
    assert value(got.data, "X-Spam-Flag") == "YES"
