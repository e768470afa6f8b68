import hashlib
import random
import re

import pytest

from gatepost.auth import canonical
from gatepost.auth.canonical import canonical_field, hash_body


def line_by_line(body, method):
    """RFC 6376 3.4.3 and 3.4.4, slowly."""
    lines = body.split(b"\r\n")
    if method == "relaxed":
        lines = [re.sub(rb"[ \t]+", b" ", line).rstrip(b" ") for line in lines]
    while lines and not lines[-1]:
        lines.pop()
    return b"".join(line + b"\r\n" for line in lines) or (b"\r\n" if method == "simple" else b"")


def hashed(text):
    return hashlib.sha256(text).digest(), len(text)


@pytest.mark.parametrize("method", ["simple", "relaxed"])
@pytest.mark.parametrize("step", [1, 2, 7, 4096])
def test_body_hash_follows_the_rfc_wherever_a_step_ends(monkeypatch, method, step):
    monkeypatch.setattr(canonical, "_STEP", step)
    rng = random.Random(step)
    for _ in range(500):
        body = b"".join(rng.choices([b"a", b"\xff", b"\f", b" ", b" " * 20, b"\t", b"\r\n"], k=rng.randrange(14)))
        assert hash_body(b"head" + body, 4, method, "sha256") == hashed(line_by_line(body, method)), body


def test_run_of_25_million_spaces():
    assert hash_body(b"a" + b" " * 25_000_000 + b"b\r\n", 0, "relaxed", "sha256") == hashed(b"a b\r\n")


def test_field():
    field = b"SubJect \t:  two\t\r\n  words \r\n"
    assert canonical_field(field, "relaxed") == b"subject:two words\r\n"
    assert canonical_field(field, "simple") == field
