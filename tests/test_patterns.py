"""Python before 3.11.5 misreads a possessive group when a round fails part of the way through. Debian 12 has 3.11.2."""

import re
from pathlib import Path

import gatepost

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[0-9,]+\}+)\+")


def test_no_pattern_has_a_possessive_group():
    found = [
        f"{path}:{number}"
        for path in Path(gatepost.__file__).parent.rglob("*.py")
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if POSSESSIVE_GROUP.search(line) and not line.lstrip().startswith("#")
    ]
    assert not found, "write (?>(?:...)*) for (?:...)*+"
