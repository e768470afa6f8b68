"""The envelope and its parameters reach the mailbox, and only our own users can send to other domains."""

import pytest

from tests.system.messages import mail, unmarked, value, values
from tests.system.site import MILTERS

OUTGOING = mail(author="bob@example.org")
FORGED = mail(author="bob@example.org", headers=b"X-Gatepost-Verdict: ham\r\n")


def test_dsn_parameters_are_relayed(site):
    reply = site.send(
        mail(),
        options=["RET=HDRS", "ENVID=Mixed+2BCase"],
        rcpt_options=["NOTIFY=FAILURE,DELAY", "ORCPT=rfc822;Old.Bob@example.org"],
    )
    assert reply.startswith("250")
    [got] = site.delivered()
    assert {"RET=HDRS", "ENVID=Mixed+2BCase"} <= set(got.mail_line.split())
    assert {"NOTIFY=FAILURE,DELAY", "ORCPT=rfc822;Old.Bob@example.org"} <= set(got.rcpt_lines[0].split())


def test_internationalised_addresses_pass_without_penalty(site):
    raw = mail(subject="Grüße", author="jürgen@straße.example")
    reply = site.send(raw, ["zoë@example.org"], "jürgen@straße.example", ["SMTPUTF8", "BODY=8BITMIME"])
    assert reply.startswith("250")
    [got] = site.delivered()
    assert (got.mail_from, got.recipients) == ("jürgen@straße.example", ["zoë@example.org"])
    assert "SMTPUTF8" in got.mail_line.split()
    assert unmarked(got.data) == raw
    assert value(got.data, "X-Gatepost-Verdict") == "ham"
    assert value(got.data, "Authentication-Results").isascii()


@pytest.mark.parametrize(
    "recipient", ["eve@other.example", "eve%other.example@example.org", '"eve@other.example"@example.org']
)
def test_a_stranger_cannot_relay(site, recipient):
    assert site.send(mail(), [recipient])[0] in "45"
    assert site.delivered() == []


def test_submitted_mail_leaves_without_verdict_headers(site):
    assert site.send(FORGED, ["ann@shop.example"], "bob@example.org", submission=True).startswith("250")
    [got] = site.delivered()
    assert values(got.data, "X-Gatepost-Verdict") == values(got.data, "X-Spam-Status") == []
    assert unmarked(got.data) == OUTGOING


def test_only_a_stranger_is_held_to_our_own_dmarc_policy(site):
    site.dns.txt("_dmarc.staff.example.org", "v=DMARC1; p=reject")
    sessions = {"stranger": {}, "internal": {"ip": "198.51.100.7"}}
    if site.door in MILTERS:  # a proxy is not told who logged in
        sessions["sasl"] = {"login": "bob"}
    for name, session in sessions.items():
        site.send(mail(subject=name, author="bob@staff.example.org"), sender="bob@staff.example.org", **session)
    tagged = {value(got.data, "Subject"): bool(values(got.data, "X-Spam-Flag")) for got in site.delivered()}
    assert tagged == {name: name == "stranger" for name in sessions}
