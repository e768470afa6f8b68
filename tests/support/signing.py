"""Signed and sealed mail for tests. dkimpy signs, so that our verifier is checked against another's reading."""

import base64
import functools

import dkim
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat

from gatepost.mail.fields import with_crlf


def key_pair(kind="rsa"):
    """A private key as dkimpy reads it, and the DNS record of its public half. One of each kind serves all domains."""
    return _key_pair(kind)


@functools.cache
def _key_pair(kind):
    if kind == "rsa":
        return rsa_pair(rsa.generate_private_key(65537, 2048))
    key = ed25519.Ed25519PrivateKey.generate()
    return base64.b64encode(key.private_bytes_raw()), _record(kind, key.public_key().public_bytes_raw())


def rsa_pair(key):
    private = key.private_bytes(Encoding.PEM, PrivateFormat.TraditionalOpenSSL, NoEncryption())
    return private, _record("rsa", key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo))


def _record(kind, public):
    return f"v=DKIM1; k={kind}; p={base64.b64encode(public).decode()}"


def _publish(dns, domain, selector, kind):
    private, record = key_pair(kind)
    dns.txt(f"{selector}._domainkey.{domain}", record)
    return private


def signed(raw, dns, domain, selector="s1", algorithm="rsa-sha256", canonicalization="relaxed/relaxed", **options):
    """The message with CRLF line ends and a DKIM-Signature on top. Further options go to `dkim.sign`."""
    raw = with_crlf(raw)
    signature = dkim.sign(
        raw,
        selector.encode(),
        domain.encode(),
        _publish(dns, domain, selector, algorithm.partition("-")[0]),
        canonicalize=tuple(canonicalization.encode().split(b"/")),
        signature_algorithm=algorithm.encode(),
        **options,
    )
    return signature + raw


def sealed(raw, dns, domain, results="dmarc=none", selector="arc"):
    """The message with one more ARC set, which records `results`, such as "dmarc=pass header.from=shop.example"."""
    raw = with_crlf(raw)
    chain = "pass" if raw.startswith(b"ARC-Seal:") or b"\r\nARC-Seal:" in raw else "none"
    seen = f"Authentication-Results: {domain}; arc={chain}; {results}\r\n".encode()
    private = _publish(dns, domain, selector, "rsa")
    return b"".join(dkim.arc_sign(seen + raw, selector.encode(), domain.encode(), private, domain.encode())) + raw
