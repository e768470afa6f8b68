"""Read the text parts of one message, within one allowance of text."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

from gatepost.mail.charsets import codec_for, decode_text, html_charset
from gatepost.mail.flowed import unflow
from gatepost.mail.html import read_html
from gatepost.mail.limits import ScanLimits
from gatepost.mail.links import absolute_url, bare_urls
from gatepost.mail.markup import MarkupGuard
from gatepost.mail.mime import Part


class Body(NamedTuple):
    text: str
    hidden_text: str
    html: str
    targets: Sequence[Iterable[tuple[str, str]]]  # for each part, each absolute URL and the text in its place


_NO_BODY = Body("", "", "", ())


class BodyReader:
    def __init__(self, limits: ScanLimits, exceeded: set[str]) -> None:
        self._bytes_left = limits.text_size
        self._guard = MarkupGuard(limits, exceeded)
        self._exceeded = exceeded

    def read(self, parts: list[Part]) -> Body:
        if not parts:
            return _NO_BODY
        texts, hidden, sources = [], [], []
        targets: list[Iterable[tuple[str, str]]] = []
        for part, content in zip(parts, self._contents(parts), strict=True):
            if part.content_type == "text/html":
                source = decode_text(content, codec_for(part.charset) or html_charset(content))
                page = read_html(self._guard.tame(source))
                texts.append(page.text)
                hidden.append(page.hidden_text)
                sources.append(source)
                targets.append(page.targets)
            else:
                texts.append(_plain_text(part, content))
                targets.append(zip(map(absolute_url, bare_urls(texts[-1])), repeat("")))
        return Body(_join(texts), _join(hidden), _join(sources), targets)

    def _contents(self, parts: list[Part]) -> list[bytes]:
        """Short parts are served first, so that a long one cannot crowd out the one that matters."""
        contents = list(map(Part.content, parts))
        if (size := sum(map(len, contents))) <= self._bytes_left:
            self._bytes_left -= size
            return contents
        for served, at in enumerate(sorted(range(len(parts)), key=lambda at: len(contents[at]))):
            share = self._bytes_left // (len(parts) - served)
            if len(contents[at]) > share:
                contents[at] = contents[at][:share]
                self._exceeded.add("text_size")
            self._bytes_left -= len(contents[at])
        return contents


def _plain_text(part: Part, content: bytes) -> str:
    text = decode_text(content, part.charset).replace("\r\n", "\n").replace("\r", "\n")
    if part.parameters.get("format", b"").lower() == b"flowed":
        text = unflow(text, delete_space=part.parameters.get("delsp", b"").lower() == b"yes")
    return text


def _join(texts: list[str]) -> str:
    return "\n".join(filter(None, texts))
