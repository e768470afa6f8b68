import base64
import hashlib
import random

import pytest
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateNumbers, RSAPublicNumbers
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import load_pem_private_key

from gatepost.auth import verifier
from tests.auth.kit import check, mail, skipped
from tests.support import signing
from tests.support.signing import key_pair, signed

KEY = "s1._domainkey.shop.example"
METHODS = ["simple/simple", "simple/relaxed", "relaxed/simple", "relaxed/relaxed"]


def outcomes(raw, dns, **options):
    return [(each.result, each.reason) for each in check(raw, dns, **options).signatures]


def signed_with(dns, tags="", names="from", key_tags=""):
    """For tags that dkimpy will not write. The signature is right, so only they can spoil it."""
    private, record = key_pair()
    dns.txt(KEY, f"{record}; {key_tags}")
    head, _, body = mail().partition(b"\r\n\r\n")
    lines = {line.partition(b":")[0].lower().decode(): line + b"\r\n" for line in head.split(b"\r\n")}
    body_hash = base64.b64encode(hashlib.sha256(body).digest()).decode()
    field = f"DKIM-Signature: v=1; a=rsa-sha256; d=shop.example; s=s1; h={names}; {tags} bh={body_hash}; b=".encode()
    data = b"".join(lines[name] for name in names.split(":")) + field
    key = load_pem_private_key(private, None, unsafe_skip_rsa_key_validation=True)
    return field + base64.b64encode(key.sign(data, PKCS1v15(), SHA256())) + b"\r\n" + mail()


@pytest.mark.parametrize("algorithm", ["rsa-sha256", "ed25519-sha256"])
@pytest.mark.parametrize("method", METHODS)
def test_signature_passes_until_the_message_is_changed(dns, algorithm, method):
    raw = signed(mail(body="Pay  10 \r\n\r\n"), dns, "shop.example", algorithm=algorithm, canonicalization=method)
    assert outcomes(raw, dns) == [("pass", "")]
    assert outcomes(raw.replace(b"Pay  10", b"Pay  99"), dns) == [("fail", "the body was changed")]
    assert outcomes(raw.replace(b"Your order", b"Your bill"), dns) == [
        ("fail", "the signature does not match the header")
    ]


def test_every_signature_is_checked_and_the_best_counts(dns):
    raw = signed(signed(mail(), dns, "shop.example"), dns, "mailer.example")
    dns.txt("s1._domainkey.mailer.example")
    result = check(raw, dns)
    assert {each.domain: each.result for each in result.signatures} == {
        "mailer.example": "permerror",
        "shop.example": "pass",
    }
    assert result.dkim == "pass"


def test_other_signatures_cannot_crowd_out_the_authors(dns):
    raw = b"DKIM-Signature: v=1; d=other.example\r\n" * 200 + signed(mail(), dns, "shop.example")
    result = check(raw, dns, max_signatures=3)
    assert (len(result.signatures), result.author_proven) == (3, True)
    assert skipped(result)["dkim"] == "too many signatures: 3 of 201 were checked"


def test_body_is_hashed_once_for_all_signatures(dns, monkeypatch):
    raw, calls, hash_body = mail(), [], verifier.hash_body
    for selector in "abc":
        raw = signed(raw, dns, "shop.example", selector)
    monkeypatch.setattr(verifier, "hash_body", lambda *args: calls.append(args) or hash_body(*args))
    assert (outcomes(raw, dns), len(calls)) == ([("pass", "")] * 3, 1)


@pytest.mark.parametrize("fault", ["time_out", "servfail"])
def test_dns_fault_is_temporary(dns, fault):
    raw = signed(mail(), dns, "shop.example")
    getattr(dns, fault)(KEY)
    result = check(raw, dns)
    assert result.dkim == "temperror"
    assert KEY in skipped(result)["dkim"]


@pytest.mark.parametrize(
    ("records", "reason"),
    [
        ((), "no key is published"),
        (("v=DKIM1; p=",), "the key is revoked"),
        (("v=DKIM1; p=AAAA",), "the key is malformed"),
        (("v=spf1 -all",), "the key is malformed"),
        ((key_pair("ed25519")[1],), "the key is for another algorithm"),
    ],
)
def test_unusable_key_is_permanent(dns, records, reason):
    raw = signed(mail(), dns, "shop.example")
    dns.txt(KEY, *records)
    assert outcomes(raw, dns) == [("permerror", reason)]


def test_key_is_found_beside_other_text(dns):
    raw = signed(mail(), dns, "shop.example")
    dns.txt(KEY, "v=spf1 -all", key_pair()[1])
    assert outcomes(raw, dns) == [("pass", "")]


@pytest.mark.parametrize(
    "given",
    [
        {"tags": "q=http/get:dns/txt;"},
        {"tags": "i=shop.example@shop.example;"},
        {"tags": "i=ann=40home@news=2Eshop.example;"},
        {"tags": "t=1; x=99999999999;"},
        {"tags": "l=27;"},
        {"key_tags": "s=web:email; h=sha1:sha256; t=s"},
    ],
    ids=str,
)
def test_legal_tags_pass(dns, given):
    assert outcomes(signed_with(dns, **given), dns) == [("pass", "")]


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"names": "to:subject"}, "the From field is not signed"),
        ({"tags": "x=1000;"}, "the signature has expired"),
        ({"tags": "l=;"}, "the l tag is not a number"),
        ({"tags": "i=shop.example;"}, "the identity is outside the signing domain"),
        ({"tags": "i=@myshop.example;"}, "the identity is outside the signing domain"),
        ({"tags": "q=http/get;"}, "the key is not in DNS"),
        ({"tags": "c=loose;"}, "unknown canonicalisation"),
        ({"tags": "d=other.example;"}, "the signature is malformed"),
        ({"tags": "i=@news.shop.example;", "key_tags": "t=s"}, "the key is not for subdomains"),
        ({"key_tags": "h=sha1"}, "the key is for another algorithm"),
        ({"key_tags": "s=web"}, "the key is not for mail"),
    ],
    ids=str,
)
def test_illegal_tags_are_permanent_errors(dns, given, reason):
    assert outcomes(signed_with(dns, **given), dns) == [("permerror", reason)]


def test_sha1_does_not_pass(dns):
    raw = signed(mail(), dns, "shop.example", algorithm="rsa-sha1")
    assert outcomes(raw, dns) == [("policy", "SHA-1 is too weak")]


def test_short_key_does_not_pass(dns, monkeypatch):
    p, q, e = 2**521 - 1, 2**127 - 1, 65537  # two known primes, as cryptography will not make so short a key
    d = pow(e, -1, (p - 1) * (q - 1))
    key = RSAPrivateNumbers(p, q, d, d % (p - 1), d % (q - 1), pow(q, -1, p), RSAPublicNumbers(e, p * q)).private_key()
    monkeypatch.setattr(signing, "key_pair", lambda kind: signing.rsa_pair(key))
    assert outcomes(signed(mail(), dns, "shop.example"), dns) == [("policy", "the key is too short")]


def test_text_added_past_the_signed_length_does_not_pass(dns):
    raw = signed(mail(), dns, "shop.example", length=True) + b"Our bank has changed.\r\n"
    assert outcomes(raw, dns) == [("policy", "part of the body is not signed")]


def test_added_from_field_spoils_the_signature(dns):
    raw = b"From: director@shop.example\r\n" + signed_with(dns)
    assert outcomes(raw, dns) == [("permerror", "the From field is not signed")]


@pytest.mark.parametrize("line", [b"no colon\r\n", b" a continuation\r\n", b"X-Old : a\r\n", b"X-Raw: \xff\r\n"])
def test_malformed_unsigned_line_does_no_harm(dns, line):
    assert outcomes(line + signed(mail(), dns, "shop.example"), dns) == [("pass", "")]


def test_signed_fields_past_the_parsers_limit_are_found(dns):
    signature, _, rest = signed(mail(), dns, "shop.example").partition(b"From: ")
    assert outcomes(signature + b"X-Padding: 1\r\n" * 1500 + b"From: " + rest, dns) == [("pass", "")]


def test_large_body_is_verified(dns):
    raw = signed(mail(body="Some  words \r\n" * 30_000), dns, "shop.example")
    assert outcomes(raw, dns) == [("pass", "")]


def test_cut_message_neither_passes_nor_fails(dns):
    dns.txt("_dmarc.shop.example", "v=DMARC1; p=reject")
    result = check(signed(mail(), dns, "shop.example")[:-10], dns, whole=False)
    assert (result.dkim, result.dmarc.result, result.author_proven) == ("neutral", "none", False)
    assert {"dkim", "dmarc"} <= set(skipped(result))


def test_damaged_signature_never_raises_or_passes_a_changed_body(dns):
    rng, raw = random.Random(1), signed(mail(), dns, "shop.example") + b"More.\r\n"
    for _ in range(300):
        at = rng.randrange(16, 220)
        noise = bytes(rng.choices(b";=: \t\r\n\0\xff@.09bhl", k=rng.randrange(4)))
        assert check(raw[:at] + noise + raw[at + rng.randrange(4) :], dns).dkim != "pass"
