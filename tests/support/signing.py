"""Signed and sealed mail for tests. dkimpy signs, so that our verifier is checked against another's reading."""

import base64
import functools

import dkim
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat

from gatepost.mail.fields import with_crlf


@functools.cache
def key_pair(kind="rsa", bits=2048):
    """A private key as dkimpy reads it, and the DNS record of its public half. One of each kind serves all domains."""
    if kind == "ed25519":
        key = ed25519.Ed25519PrivateKey.generate()
        private, public = base64.b64encode(key.private_bytes_raw()), key.public_key().public_bytes_raw()
    else:
        key = rsa.generate_private_key(65537, bits)
        private = key.private_bytes(Encoding.PEM, PrivateFormat.TraditionalOpenSSL, NoEncryption())
        public = key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return private, f"v=DKIM1; k={kind}; p={base64.b64encode(public).decode()}"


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
