"""What a reader sees of an HTML part, what is hidden from them, and where it can send them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from gatepost.mail.links import absolute_url, bare_urls
from gatepost.mail.looks import PLAIN, Attributes, Look, Looks
from gatepost.mail.markup import RENAMED
from gatepost.mail.styles import StyleSheet

_NOT_TEXT = frozenset(("script", "style", "title", "iframe", "noembed", "noframes", "datalist", "-comment"))
_KEEPS_LINES = frozenset(("pre", "textarea", "xmp", "listing", "plaintext"))
_TARGETS = {"area": "href", "form": "action", "button": "formaction", "input": "formaction", "iframe": "src"}
_SPECIAL = _KEEPS_LINES | {*_TARGETS, "base", "meta"}
_DOCTYPE = re.compile(r"\s*+(?ai:<!doctype)")
_REFRESH = re.compile(r"""[\s0-9.]*+[;,\s]*+(?:url\s*+=\s*+)?["']?([^"']*+)""", re.IGNORECASE)
_BREAK = "\0"  # stands for a line break until white space has been collapsed; parsed HTML never holds one


class Page(NamedTuple):
    text: str
    hidden_text: str
    targets: list[tuple[str, str]]  # absolute URL and the text in its place


@dataclass(slots=True)
class _Target:
    written: str
    text: list[str] = field(default_factory=list)


def read_html(html: str) -> Page:
    """The HTML must have been through a MarkupGuard."""
    tree = LexborHTMLParser(html, options=LexborDocumentOptions.WO_EVENTS)
    css = [style.text() for style in tree.tags("style") if _is_for_every_screen(style)]
    reader = _Reader(Looks(StyleSheet("\n".join(css)), quirks=not _DOCTYPE.match(html)))
    reader.walk(tree.root)
    # A URL inside a link is only its label, and may be there to mislead.
    unlinked = reader.share_out()
    base = reader.base and absolute_url(reader.base)
    targets = [(absolute_url(target.written, base), _lines(target.text, " ")) for target in reader.targets]
    targets += [(absolute_url(url), "") for url in bare_urls(unlinked)]
    return Page(_lines(reader.visible), _lines(reader.hidden), targets)


def _is_for_every_screen(style: LexborNode) -> bool:
    return (style.attributes.get("media") or "all").strip().lower() in ("all", "screen")


def _lines(pieces: list[str], separator: str = "\n") -> str:
    if not pieces:
        return ""
    lines = " ".join("".join(pieces).split()).split(_BREAK)
    return separator.join(filter(None, map(str.strip, lines)))


class _Reader:
    def __init__(self, looks: Looks) -> None:
        self.looks = looks
        self.visible: list[str] = []
        self.hidden: list[str] = []
        self.targets: list[_Target] = []
        self.base = ""
        self._turns: list[tuple[int, _Target | None]] = []  # each place in `visible` where a link starts or ends

    def walk(self, node: LexborNode | None) -> None:
        """A loop with its own stack, as the tree may be deeper than Python's. It makes few calls, as they are dear."""
        # What holds for the node: its look, the link that it is in, and whether line ends count.
        look, keeps_lines = PLAIN, False
        link: _Target | None = None
        stack: list[tuple[LexborNode, Look, _Target | None, bool, bool]] = []
        visible, look_of = self.visible, self.looks.of
        while True:
            if node is None:
                if not stack:
                    return
                inner, inner_link = look, link
                node, look, link, keeps_lines, is_block = stack.pop()
                if inner.hidden:
                    self._part_hidden(inner, is_block, "" if look.hidden else " ")
                elif is_block:
                    visible.append(_BREAK)
                if link is not inner_link:
                    self._turns.append((len(visible), link))
            elif (tag := node.tag or "") == "-text":
                if look.hidden or keeps_lines:
                    self._write(node.text_content or "", look, keeps_lines)
                else:
                    visible.append(node.text_content or "")
            elif tag not in _NOT_TEXT:
                tag, attributes, outer = tag.removeprefix(RENAMED), node.attributes, look
                look, is_block = look_of(tag, attributes, outer)
                stack.append((node, outer, link, keeps_lines, is_block))
                if tag == "a" and (written := attributes.get("href") or attributes.get("xlink:href")):
                    self.targets.append(link := _Target(written))
                    self._turns.append((len(visible), link))
                if look.hidden:
                    self._part_hidden(look, is_block)
                elif is_block:
                    visible.append(_BREAK)
                if tag in _SPECIAL:
                    keeps_lines |= tag in _KEEPS_LINES
                    self._note(tag, attributes, look, keeps_lines)
                node = node.first_child
                continue
            elif tag == "iframe":
                self._note(tag, node.attributes, look, keeps_lines)
            node = node.next

    def share_out(self) -> str:
        """Give each link its text. Returns the visible text outside links."""
        unlinked: list[str] = []
        start, owner = 0, unlinked
        for end, link in self._turns:
            owner += self.visible[start:end]
            unlinked.append(" ")
            start, owner = end, link.text if link else unlinked
        return "".join(unlinked + self.visible[start:])

    def _note(self, tag: str, attributes: Attributes, look: Look, keeps_lines: bool) -> None:
        """The elements other than <a> that lead somewhere."""
        if tag == "base":
            self.base = self.base or attributes.get("href") or ""
        elif tag == "meta":
            refresh = (attributes.get("http-equiv") or "").strip().lower() == "refresh"
            if refresh and (found := _REFRESH.match(attributes.get("content") or "")):
                self.targets.append(_Target(found[1]))
        elif tag in _TARGETS and (written := attributes.get(_TARGETS[tag])):
            self.targets.append(_Target(written))
        if tag == "input" and (attributes.get("type") or "").lower() in ("submit", "button"):
            self._write(f" {attributes.get('value') or ''} ", look, keeps_lines)

    def _write(self, text: str, look: Look, keeps_lines: bool) -> None:
        if keeps_lines:
            text = text.replace("\n", _BREAK)
        (self.hidden if look.hidden else self.visible).append(text)
        if look.hidden and text.isspace() and look.takes_room:  # a white space on white still parts two words
            self.visible.append(" ")

    def _part_hidden(self, look: Look, is_block: bool, gap: str = "") -> None:
        self.hidden.append(_BREAK + gap if is_block else gap)
        if is_block and not look.removed:  # a block whose text is too small to see still parts the words around it
            self.visible.append(_BREAK)
