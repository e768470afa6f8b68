"""What a reader sees of an HTML part, what is hidden from them, and where it can send them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from selectolax.lexbor import LexborDocumentOptions, LexborHTMLParser, LexborNode

from gatepost.mail.links import absolute_url, bare_urls
from gatepost.mail.looks import Attributes, Look, Looks
from gatepost.mail.markup import RENAMED
from gatepost.mail.styles import StyleSheet

_NOT_TEXT = frozenset(("script", "style", "title", "iframe", "noembed", "noframes", "datalist", "-comment"))
_KEEPS_LINES = frozenset(("pre", "textarea", "xmp", "listing", "plaintext"))
_TARGETS = {"area": "href", "form": "action", "button": "formaction", "input": "formaction", "iframe": "src"}
_LEADS_SOMEWHERE = frozenset((*_TARGETS, "base", "meta"))
_SPECIAL = _LEADS_SOMEWHERE | _KEEPS_LINES | {"a"}
_REFRESH = re.compile(r"""[\s0-9.]*+[;,\s]*+(?:url\s*+=\s*+)?["']?([^"']*+)""", re.IGNORECASE)
_PLAIN = Look()
_BREAK = "\0"  # stands for a line break until white space has been collapsed; parsed HTML never holds one


class Page(NamedTuple):
    text: str
    hidden_text: str
    targets: list[tuple[str, str]]  # absolute URL and the text in its place


@dataclass(slots=True)
class _Target:
    written: str
    text: list[str] = field(default_factory=list)


# What holds for an element's children: their look, the link that they are in, and whether line ends count.
_Context = tuple[Look, _Target | None, bool]


def read_html(html: str) -> Page:
    """The HTML must have been through a MarkupGuard."""
    tree = LexborHTMLParser(html, options=LexborDocumentOptions.WO_EVENTS)
    css = (style.text() for style in tree.tags("style") if _is_for_every_screen(style))
    reader = _Reader(Looks(StyleSheet("\n".join(css)), quirks=html.lstrip()[:9].lower() != "<!doctype"))
    reader.walk(tree.root)
    base = reader.base and absolute_url(reader.base)
    targets = [(absolute_url(target.written, base), _lines(target.text, " ")) for target in reader.targets]
    # A URL inside a link is only its label, and may be there to mislead.
    targets += [(absolute_url(url), "") for url in bare_urls("".join(reader.unlinked))]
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
        self.unlinked: list[str] = []  # the visible text outside links
        self.hidden: list[str] = []
        self.targets: list[_Target] = []
        self.base = ""

    def walk(self, node: LexborNode | None) -> None:
        """A loop with its own stack, as the tree may be deeper than Python's."""
        context: _Context = (_PLAIN, None, False)
        stack: list[tuple[LexborNode, _Context, bool]] = []
        look_of = self.looks.of
        while True:
            if node is None:
                if not stack:
                    return
                node, outer, is_block = stack.pop()
                if is_block:
                    self._break(context)
                if context[0].hidden and not outer[0].hidden:
                    self.hidden.append(" ")
                context = outer
            elif node.is_text_node:
                self._write(node.text_content or "", context)
            elif (tag := node.tag or "") not in _NOT_TEXT:
                tag, attributes, outer = tag.removeprefix(RENAMED), node.attributes, context
                look, is_block = look_of(tag, attributes, outer[0])
                context = (look, outer[1], outer[2])
                if tag in _SPECIAL:
                    context = self._enter(tag, attributes, context, is_block)
                elif is_block:
                    self._break(context)
                stack.append((node, outer, is_block))
                node = node.first_child
                continue
            elif tag == "iframe":
                self._note(tag, node.attributes, context)
            node = node.next

    def _enter(self, tag: str, attributes: Attributes, context: _Context, is_block: bool) -> _Context:
        """An element that does more than change the look."""
        look, link, keeps_lines = context
        if tag == "a" and (written := attributes.get("href") or attributes.get("xlink:href")):
            link = _Target(written)
            self.targets.append(link)
            self.unlinked.append(" ")
        context = (look, link, keeps_lines or tag in _KEEPS_LINES)
        if is_block:
            self._break(context)
        if tag in _LEADS_SOMEWHERE:
            self._note(tag, attributes, context)
        return context

    def _note(self, tag: str, attributes: Attributes, context: _Context) -> None:
        """The elements other than <a> that lead somewhere."""
        if tag == "base":
            self.base = self.base or attributes.get("href") or ""
        elif tag == "meta":
            refresh = (attributes.get("http-equiv") or "").strip().lower() == "refresh"
            if refresh and (found := _REFRESH.match(attributes.get("content") or "")):
                self.targets.append(_Target(found[1]))
        elif written := attributes.get(_TARGETS[tag]):
            self.targets.append(_Target(written))
        if tag == "input" and (attributes.get("type") or "").lower() in ("submit", "button"):
            self._write(f" {attributes.get('value') or ''} ", context)

    def _write(self, text: str, context: _Context) -> None:
        look, link, keeps_lines = context
        if keeps_lines:
            text = text.replace("\n", _BREAK)
        if look.hidden:
            self.hidden.append(text)
            if text.isspace() and look.takes_room:  # a white space on white still parts two words
                self._write(" ", (_PLAIN, link, False))
        else:
            self.visible.append(text)
            (link.text if link else self.unlinked).append(text)

    def _break(self, context: _Context) -> None:
        look, link, _ = context
        if look.hidden:
            self.hidden.append(_BREAK)
        if not look.removed:  # a block whose text is too small to see still parts the words around it
            self.visible.append(_BREAK)
            (link.text if link else self.unlinked).append(_BREAK)
