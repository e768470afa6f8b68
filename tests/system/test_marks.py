"""What arrives in the mailbox: our headers, and otherwise the bytes that were sent."""

import base64
import random
import re

import pytest

from tests.system.messages import GTUBE, mail, unmarked, value, values
from tests.system.site import transact


def test_ham_is_marked_and_otherwise_unchanged(site):
    assert site.send(mail()).startswith("250")
    [got] = site.delivered()
    assert (got.mail_from, got.recipients) == ("ann@shop.example", ["bob@example.org"])
    assert unmarked(got.data) == mail()
    assert value(got.data, "X-Gatepost-Verdict") == "ham"
    assert value(got.data, "X-Gatepost-Id")
    assert re.fullmatch(r"\d+\.\d", value(got.data, "X-Gatepost-Score"))
    assert value(got.data, "Authentication-Results").startswith("mx.example.org;")
    assert "yes" not in value(got.data, "X-Spam-Status").lower()
    assert values(got.data, "X-Spam-Flag") == values(got.data, "X-Spam") == []


def test_spam_is_tagged_and_delivered(site):
    assert site.send(mail(GTUBE)).startswith("250")
    [got] = site.delivered()
    assert b"\r\nX-Spam-Flag: YES\r\n" in b"\r\n" + got.data
    assert value(got.data, "X-Gatepost-Score") == "100.0"
    assert value(got.data, "X-Gatepost-Verdict") == "spam"
    assert unmarked(got.data) == mail(GTUBE)


def test_every_forged_header_is_removed(site):
    forged = (
        b"X-Spam-Flag: YES\r\nX-Gatepost-Verdict: forged\r\nx-spam-flag: forged\r\n"
        b"Authentication-Results: mx.example.org; dmarc=pass (forged)\r\n"
        b"Authentication-Results: other.example; spf=none\r\n"
        b"X-Other: stays\r\nX-GATEPOST-VERDICT: forged\r\n\tand folded\r\nX-Spam-Flag: forged\r\n"
        b"Authentication-Results: MX.example.org;\r\n dkim=pass (forged)\r\n"
    )
    site.send(mail(headers=forged))
    [got] = site.delivered()
    assert b"forged" not in got.data
    assert values(got.data, "X-Spam-Flag") == []
    assert value(got.data, "X-Gatepost-Verdict") == "ham"
    ours, theirs = values(got.data, "Authentication-Results")
    assert ours.startswith("mx.example.org;")
    assert theirs == "other.example; spf=none"
    assert unmarked(got.data) == mail(headers=b"X-Other: stays\r\n")


AWKWARD = {
    "dots": mail(b".\r\n..\r\n.hidden\r\nFrom here\r\n"),
    "white space": mail(
        b"\r\n\r\n trailing \t\r\n\r\n\r\n", headers=b"X-A:tight\r\nX-B:   wide \r\n\t \tfold\r\nX-C:\r\n"
    ),
    "8-bit": mail(bytes(range(128, 256)) + b"\r\n", headers=b"X-Latin: caf\xe9 \xff\r\n"),
    "long lines": mail(b"word " * 40_000 + b"\r\n", headers=b"X-Long: " + b"a" * 5000 + b"\r\n"),
    "no body": mail(b""),
    "many chunks": mail(base64.encodebytes(random.Random(0).randbytes(2**20)).replace(b"\n", b"\r\n")),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_bytes_pass_unchanged(site, kind):
    assert site.send(AWKWARD[kind], options=["BODY=8BITMIME"]).startswith("250")
    [got] = site.delivered()
    assert value(got.data, "X-Gatepost-Verdict")
    assert unmarked(got.data) == AWKWARD[kind]


def test_messages_on_one_connection_are_judged_apart(site):
    with site.connect() as client:
        transact(client, mail(GTUBE), ["first@example.org"], "ann@shop.example")
        client.mail("abandoned@shop.example")
        client.rcpt("rejects@example.org")
        client.rset()
        transact(client, mail(), ["second@example.org"], "ann@shop.example")
    verdicts = {tuple(got.recipients): value(got.data, "X-Gatepost-Verdict") for got in site.delivered()}
    assert verdicts == {("first@example.org",): "spam", ("second@example.org",): "ham"}
