"""Just enough CSS to tell whether an element's text can be seen.

It reads style attributes, and the rules of <style> elements that name one tag, class or id. Rules under @media are
left out, as they hold for some readers only.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

_PROPERTIES = frozenset(
    ("display", "visibility", "opacity", "font-size", "font", "color", "overflow", "position", "text-indent",
     "left", "top", "width", "height", "max-width", "max-height")
)  # fmt: skip
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_ESCAPE = re.compile(r"\\(?:0{0,4}([2-7][0-9a-f])\s?|(.))")
_BRACE = re.compile(r"([{}])")
_SIMPLE_SELECTOR = re.compile(r"([a-z][a-z0-9]*+)?+(?:([.#])[\w-]++)?+")
_LENGTH = re.compile(r"([+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++))([a-z%]*+)")
_FONT_SIZE = re.compile(r"(?<!\S)(?:0(?![^\s/])|[0-9.]++[a-z%]++|(?:x++-)?(?:small|large)\b|medium\b)")
_TRANSPARENT = re.compile(r"transparent|(?:rgb|hsl)a\((?:[^,]*+,){3}\s*+0*+\.?0++\s*+\)")
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 38, "mm": 3.8, "rem": 16, "vw": 8, "vh": 8}
_OF_PARENT = {"em": 1, "ex": 0.5, "ch": 0.5, "%": 0.01}
_USUAL_SIZE = 16.0
_OFF_SCREEN = -900

# A property's value, and whether it is !important.
Declarations = dict[str, tuple[str, bool]]


class Look(NamedTuple):
    """What an element hands down to its children. They can undo any of it, except `removed`."""

    removed: bool = False
    invisible: bool = False
    transparent: bool = False
    font_size: float = _USUAL_SIZE
    hidden: bool = False  # the upshot of the others

    def at_usual_size(self) -> "Look":
        return self._replace(font_size=_USUAL_SIZE, hidden=self.removed or self.invisible or self.transparent)


class StyleSheet:
    def __init__(self, css: str) -> None:
        # For each selector and property: importance, specificity, order, value. The greatest wins.
        self._rules: dict[str, dict[str, tuple[bool, int, int, str]]] = {}
        for order, (selectors, block) in enumerate(_rules(css)):
            if not (declared := _declarations(block)):
                continue
            for selector in selectors.lower().split(","):
                if simple := _SIMPLE_SELECTOR.fullmatch(selector.strip()):
                    specificity = bool(simple[1]) + {None: 0, ".": 10, "#": 100}[simple[2]]
                    known = self._rules.setdefault(simple[0], {})
                    for name, (value, important) in declared.items():
                        rule = (important, specificity, order, value)
                        known[name] = max(rule, known.get(name, rule))

    def style(self, tag: str, attributes: Mapping[str, str | None]) -> Declarations:
        """The declarations that win for an element (CSS Cascade 6.1). The result is shared: do not change it."""
        inline = attributes.get("style") or ""
        declared = _short_declarations(inline) if len(inline) < 1000 else _declarations(inline)
        if not self._rules:
            return declared
        selectors = [tag]
        for name in (attributes.get("class") or "").lower().split():
            selectors += (f".{name}", f"{tag}.{name}")
        if name := (attributes.get("id") or "").lower():
            selectors += (f"#{name}", f"{tag}#{name}")
        best: dict[str, tuple[bool, int, int, str]] = {}
        for selector in selectors:
            if selector in self._rules:
                for name, rule in self._rules[selector].items():
                    best[name] = max(rule, best.get(name, rule))
        if not best:
            return declared
        winners = dict(declared)
        for name, (important, _, _, value) in best.items():
            if name not in declared or important > declared[name][1]:
                winners[name] = (value, important)
        return winners


def look_of(style: Declarations, parent: Look) -> Look:
    removed, invisible, transparent, size, _ = parent
    for name, (value, _) in style.items():
        if name == "font-size":
            size = _font_size(value, size)
        elif name == "color":
            transparent = transparent if value == "inherit" else bool(_TRANSPARENT.fullmatch(value))
        elif name == "display":
            removed |= value == "none"
        elif name == "visibility":
            invisible = value in ("hidden", "collapse") or (invisible and value != "visible")
        elif name == "opacity":
            removed |= _length(value, 1) < 0.05
        elif name == "text-indent":
            removed |= _length(value) < _OFF_SCREEN
        elif name == "overflow" and value in ("hidden", "clip"):  # otherwise text spills out of a box of no size
            sides = ("width", "height", "max-width", "max-height")
            removed |= any(0 <= _length(style[side][0]) <= 1 for side in sides if side in style)
        elif name == "position" and value in ("absolute", "fixed", "relative"):
            removed |= any(_length(style[side][0]) < _OFF_SCREEN for side in ("left", "top") if side in style)
    return Look(removed, invisible, transparent, size, removed or invisible or transparent or size < 2)


def _font_size(value: str, inherited: float) -> float:
    if value in ("inherit", "unset", "smaller", "larger"):
        return inherited
    size = _length(value, inherited)
    return _USUAL_SIZE if size < 0 or size == float("inf") else size


def _length(value: str, parent: float = 500) -> float:
    """In pixels, roughly. Infinite if it is not a plain length, so that it never counts as small."""
    found = _LENGTH.fullmatch(value)
    if found and found[2] in _PIXELS:
        return float(found[1]) * _PIXELS[found[2]]
    if found and found[2] in _OF_PARENT:
        return float(found[1]) * _OF_PARENT[found[2]] * parent
    return float("inf")


def _declarations(block: str) -> Declarations:
    block = block.lower()
    if "/*" in block:
        block = _COMMENT.sub("", block)
    if "\\" in block:
        block = _ESCAPE.sub(lambda found: found[2] or chr(int(found[1], 16)), block)
    declared: Declarations = {}
    for declaration in block.split(";"):
        name, _, value = declaration.partition(":")
        if (name := name.strip()) not in _PROPERTIES:
            continue
        value, important, _ = value.partition("!")
        if name == "font":
            size = _FONT_SIZE.search(value)
            name, value = "font-size", size[0] if size else ""
        if (value := value.strip()[:64]) and (important or not declared.get(name, ("", False))[1]):
            declared[name] = (value, bool(important))
    return declared


_short_declarations = lru_cache(maxsize=2048)(_declarations)  # a newsletter repeats a few styles many times


def _rules(css: str) -> Iterator[tuple[str, str]]:
    """The selectors and block of each rule at the top level."""
    pieces = _BRACE.split(_COMMENT.sub("", css).replace("<!--", "").replace("-->", ""))
    depth, selectors = 0, ""
    for text, brace in zip(pieces[::2], [*pieces[1::2], "}"], strict=True):
        if brace == "{":
            selectors = text.rpartition(";")[2] if depth == 0 else ""  # @import and @charset end at a semicolon
            depth += 1
        elif depth:
            depth -= 1
            if depth == 0 and selectors and "@" not in selectors:
                yield selectors, text
