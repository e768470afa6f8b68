"""A target is a function of any bytes that asserts what must hold for all of them. It needs no fuzzer to run."""

import random
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

FINDS = Path(__file__).parent / "finds"  # a folder for each target, with the inputs that once broke it


class Target(NamedTuple):
    run: Callable[[bytes], object]  # true if the parser took the input, false if it refused it as it should
    seeds: tuple[bytes, ...]

    @property
    def name(self):
        return self.run.__name__

    @property
    def finds(self):
        return sorted((FINDS / self.name).glob("*"))


def target(*seeds):
    return lambda run: Target(run, seeds)


def in_pieces(data):
    """As a network might cut it: always the same way for the same bytes."""
    sizes, at = random.Random(zlib.crc32(data)), 0
    while at < len(data):
        size = sizes.choice((1, 2, 3, 5, 17, 200))
        yield data[at : at + size]
        at += size


def outcome(declared, parse, *arguments):
    """The result, or the declared error. Any other error is a find."""
    try:
        return parse(*arguments)
    except declared as error:
        return error


def as_text(data):
    return data.decode("utf-8", "surrogateescape")


def assert_unicode(*texts):
    """Safe to store and to log."""
    for text in texts:
        text.encode()
