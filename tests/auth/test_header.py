"""Writing our results field, and knowing a forged one."""

import random
import re

import authres
import pytest

from gatepost.auth.header import claims_to_be, format_results, stated_results
from gatepost.auth.results import Arc, Authentication, Dmarc, ReverseDns, Signature, Spf
from gatepost.mail.parse import parse
from tests.auth.kit import check, mail

HOST = "mx.example.org"
RESULTS = Authentication(
    Spf("pass", "out.mailer.example", "helo"),
    (Signature("pass", "shop.example", "s1"), Signature("fail", "mailer.example", "s2", "the body was changed")),
    Dmarc("pass", "shop.example", "reject", aligned=True),
    Arc("pass", "lists.example"),
    ReverseDns("pass", "out.mailer.example"),
)


def methods(value):
    """As another parser reads them."""
    field = authres.AuthenticationResultsHeader.parse(f"Authentication-Results: {value}")
    return [f"{each.method}={each.result}" for each in field.results]


def read_back(results):
    return stated_results(
        parse(f"Authentication-Results: {format_results(HOST, results)}\r\n".encode() + mail()), [HOST]
    )


def test_format():
    assert format_results(HOST, RESULTS).split(";\r\n\t") == [
        HOST,
        "spf=pass smtp.helo=out.mailer.example",
        "dkim=pass header.d=shop.example header.s=s1",
        'dkim=fail reason="the body was changed" header.d=mailer.example header.s=s2',
        "dmarc=pass header.from=shop.example policy.dmarc=reject",
        "arc=pass header.d=lists.example",
        "iprev=pass (out.mailer.example)",
    ]


def test_our_own_field_reads_back():
    assert read_back(RESULTS) == RESULTS
    assert list(dict(read_back(check(mail(), None)).skipped)) == ["spf", "dkim", "dmarc", "arc"]


def test_senders_text_stays_ascii_in_one_field_and_adds_no_result():
    rng = random.Random(1)
    pieces = ["\r\n", "\n", "X-Spam: no", "; dkim=pass", *'()"\\\0 é\udcff\u2028', "a" * 2000]
    for _ in range(200):
        text = "".join(rng.choices(pieces, k=rng.randrange(1, 6)))
        results = Authentication(
            Spf("fail", text, "helo"),
            (Signature("fail", text, text, text),),
            Dmarc("fail", text),
            Arc("fail", text),
            ReverseDns("fail", text),
        )
        value = format_results(HOST, results)
        assert all(re.fullmatch("[ -~]{1,900}", line) for line in value.split("\r\n\t"))
        assert "=pass" not in value
        assert methods(value) == ["spf=fail", "dkim=fail", "dmarc=fail", "arc=fail", "iprev=fail"]


@pytest.mark.parametrize(
    "value",
    [
        b" mx.example.org; spf=pass;",
        b"\r\n\tMX.Example.ORG. 1; none",
        b' (a (nested\\)) comment) "mx.example.org"; none',
        b" mx.example.org/4F2A; iprev=pass policy.iprev=2001:db8::1",
        b" mx.example.org(ours); spf=pass smtp.mailfrom=j\xc3\xb6rg\xff@shop.example",
        b" =?utf-8?q?mx.example.org?=; dmarc=pass",
        " mx.exam\u200bple.org; dmarc=pass".encode(),
        " mx.example.org\u200bx; dmarc=pass".encode(),
        b" mx.example.org\0x; dmarc=pass",
    ],
)
def test_our_name_is_known_in_any_spelling(value):
    assert claims_to_be(value, HOST)


def test_our_name_is_known_when_a_comment_splits_it():
    assert claims_to_be(b" mx.exam(x)ple.org; dmarc=pass", HOST)


@pytest.mark.parametrize(
    "value",
    [
        b" mx.example.org.other.example; none",
        b" (mx.example.org) other.example; none",
        b" spf=pass smtp.mailfrom=mx.example.org",
        b" (never closed",
        b"",
    ],
)
def test_other_servers_fields_are_not_ours(value):
    assert not claims_to_be(value, HOST)
