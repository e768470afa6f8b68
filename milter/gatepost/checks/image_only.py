"""A message that says it all in a picture, where a filter cannot read it."""

import re
from collections.abc import Iterator

from gatepost.checks.base import Facts, Finding, Signal, Threat
from gatepost.mail.message import Message
from gatepost.names.links import survey

IMAGE_ONLY = Signal("image_only", Threat.SPAM, 14, "It is little more than a picture that links to {host}.", odd=True)

_LINKED_IMAGE = re.compile(r"<a\s[^<>]*+>\s*+(?:<(?!/a|a\s|img)[^<>]*+>\s*+){0,4}<img|<area\s", re.IGNORECASE)
_FEW_CHARACTERS = 250


def check(message: Message, facts: Facts) -> Iterator[Finding]:
    if len(message.text) < _FEW_CHARACTERS and (links := survey(message).web) and _LINKED_IMAGE.search(message.html):
        yield IMAGE_ONLY.found(host=links[0].host)
