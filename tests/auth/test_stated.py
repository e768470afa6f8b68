"""The results that a trusted server left on stored mail."""

import pytest

from gatepost.auth.header import stated_results
from gatepost.auth.results import Dmarc, Signature, Spf
from gatepost.mail.parse import parse
from tests.auth.kit import mail, shared

HOST = "mx.example.org"
GMAIL = """mx.google.com;
       dkim=pass header.i=@shop.example header.s=s1 header.b="Ab/+c=1d";
       arc=pass (i=1 spf=fail dmarc=fail fromdomain=other.example);
       spf=softfail (google.com: domain of transitioning b+x=y@mailer.example does not designate
        2001:db8::1 as permitted sender) smtp.mailfrom="b+x=y@mailer.example";
       dmarc=pass (p=REJECT sp=QUARANTINE dis=NONE) header.from=shop.example"""
MICROSOFT = """spf=pass (sender IP is 192.0.2.10)
 smtp.mailfrom=mailer.example; dkim=none (message not signed)
 header.d=none;dmarc=fail action=oreject header.from=shop.example;compauth=fail
 reason=000"""


def stated(*values, trusted=HOST, author="orders@shop.example"):
    head = "".join(f"Authentication-Results: {value}\n" for value in values)
    return stated_results(parse(head.encode() + mail(author)), [trusted])


def test_gmail():
    result = stated(GMAIL, trusted="mx.google.com")
    assert result.spf == Spf("softfail", "mailer.example")
    assert result.signatures == (Signature("pass", "shop.example", "s1"),)
    assert result.dmarc == Dmarc("pass", "shop.example", "reject", aligned=True)
    assert (result.arc.result, result.arc.vouched) == ("pass", False)
    assert stated(GMAIL, trusted="mx.google.com", author="a@news.shop.example").dmarc.policy == "quarantine"


@pytest.mark.parametrize("value", [MICROSOFT, f"mx.microsoft.com 1; {MICROSOFT}"])
def test_microsoft_365_with_or_without_its_name(value):
    result = stated(value, trusted="mx.microsoft.com")
    assert (result.spf, result.dkim) == (Spf("pass", "mailer.example"), "none")
    assert result.dmarc == Dmarc("fail", "shop.example", "reject")
    assert stated(value) is None


def test_microsofts_guess_is_no_dmarc_result():
    value = (
        "spf=pass smtp.mailfrom=shop.example; example.org; dmarc=bestguesspass action=none header.from=shop.example;"
    )
    assert stated(value, trusted="mx.microsoft.com").dmarc == Dmarc("none", "shop.example", aligned=True)


def test_ipv6_address_utf8_address_and_final_semicolon():
    result = stated(f"{HOST}; iprev=pass policy.iprev=2001:db8::1; spf = pass smtp.mailfrom=jörg@straße.example;")
    assert (result.reverse_dns.result, result.spf) == ("pass", Spf("pass", "xn--strae-oqa.example"))


def test_only_the_topmost_field_is_believed():
    forged = f"{HOST}; dmarc=pass header.from=shop.example"
    assert stated("other.example; none", forged) is None
    assert stated(f"{HOST}; dmarc=fail header.from=shop.example", forged).dmarc.result == "fail"
    assert stated() is None


@pytest.mark.parametrize("name", [f"=?utf-8?q?{HOST}?=", "mx.exam\u200bple.org", f"{HOST}.other.example"])
def test_disguised_name_is_not_believed(name):
    assert stated(f"{name}; dmarc=pass header.from=shop.example") is None


@pytest.mark.parametrize(
    "results",
    [
        "dmarc=pass header.from=other.example",
        "spf=none (; dmarc=pass header.from=shop.example)",
        'spf=none smtp.mailfrom="; dmarc=pass "@other.example',
        "spf=none smtp.helo=x; dmarc=pass; dmarc=fail header.from=shop.example",
    ],
)
def test_pass_for_another_author_or_in_the_senders_text_proves_nothing(results):
    assert not stated(f"{HOST}; {results}").author_proven


def test_scenario_mail_reads_as_it_is_written():
    read = 0
    for path in shared("scenario").rglob("*.eml"):
        message = parse(path.read_bytes())
        if result := stated_results(message, ["mx.harlowjoinery.example"]):
            read += 1
            words = (f"spf={result.spf.result}", f"dkim={result.dkim}", f"dmarc={result.dmarc.result}")
            assert all(word in message.header("authentication-results") for word in words), path
    assert read > 100
