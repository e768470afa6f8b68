import pytest

from gatepost.auth.results import Arc
from tests.auth.kit import check, mail, skipped
from tests.support.signing import sealed, signed

SAW_PASS = "dmarc=pass header.from=shop.example"
TRUST = {"trusted_sealers": ["Lists.Example"]}


@pytest.fixture
def post(dns):
    """A list has broken the author's signature with a footer, and sealed what it saw before."""
    dns.txt("_dmarc.shop.example", "v=DMARC1; p=reject")
    return sealed(signed(mail(), dns, "shop.example") + b"Footer\r\n", dns, "lists.example", SAW_PASS)


def test_original_results_count_only_from_a_trusted_sealer(dns, post):
    stranger, trusted = check(post, dns), check(post, dns, **TRUST)
    assert (stranger.dkim, stranger.dmarc.result, stranger.arc.result) == ("fail", "fail", "pass")
    assert not stranger.author_proven
    assert trusted.arc == Arc("pass", "lists.example", vouched=True)
    assert trusted.author_proven


@pytest.mark.parametrize(
    "results",
    [
        "dmarc=fail header.from=shop.example",
        "dmarc=pass header.from=other.example",
        "dmarc=pass",
        f"{SAW_PASS}; dmarc=fail header.from=shop.example",
    ],
)
def test_sealer_vouches_only_for_an_author_that_it_saw_pass(dns, results):
    assert check(sealed(mail(), dns, "lists.example", results), dns, **TRUST).arc == Arc("pass", "lists.example")


def test_later_stranger_may_forward_but_not_rewrite(dns, post):
    forwarded, rewritten = (sealed(raw, dns, "other.example") for raw in (post, post + b"Pay here.\r\n"))
    assert check(forwarded, dns, **TRUST).arc == Arc("pass", "other.example", vouched=True)
    assert check(rewritten, dns, **TRUST).arc == Arc("pass", "other.example", vouched=False)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"Footer", b"Pay here"),
        (b"cv=none", b"cv=fail"),
        (b"dmarc=pass", b"dmarc=none"),
        (b"i=1;", b""),
        (b"ARC-Seal", b"X"),
    ],
)
def test_damaged_chain_fails(dns, post, old, new):
    result = check(post.replace(old, new), dns, **TRUST)
    assert (result.arc.result, result.author_proven) == ("fail", False)


def test_dns_fault_is_temporary(dns, post):
    dns.time_out("arc._domainkey.lists.example")
    result = check(post, dns, **TRUST)
    assert result.arc == Arc("temperror", "lists.example")
    assert "arc" in skipped(result)


def test_cut_message_is_not_vouched_for(dns, post):
    result = check(post[:-5], dns, whole=False, **TRUST)
    assert result.arc == Arc("none", "lists.example")
    assert "arc" in skipped(result)
