"""The CSS that applies to an element, of the few properties that can hide text.

It reads style attributes, and the rules of <style> elements that name one tag, class or id. Rules under @media are
left out, as they hold for some readers only.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

_PROPERTIES = frozenset(
    ("display", "visibility", "opacity", "font-size", "font", "color", "overflow", "position", "text-indent",
     "left", "top", "width", "height", "max-width", "max-height",
     "background", "background-color", "background-image", "text-shadow")
)  # fmt: skip
_COLOURING = frozenset(("color", "background-color", "background-image", "text-shadow"))
_PASSING_STATE = re.compile(r"a:(?:hover|active|visited|focus)")
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_ESCAPE = re.compile(r"\\(?:0{0,4}([2-7][0-9a-f])\s?|(.))")
_BRACE = re.compile(r"([{}])")
_SIMPLE_SELECTOR = re.compile(r"(?>([a-z][a-z0-9]*+)?)(?>(?:([.#])[\w-]++)?)")
_FONT_SIZE = re.compile(r"(?<!\S)(?:0(?![^\s/])|[0-9.]++[a-z%]++|(?:x++-)?(?:small|large)\b|medium\b)")
_MOST_SELECTORS = 20_000

# A property's value, and whether it is !important.
Declarations = dict[str, tuple[str, bool]]


class StyleSheet:
    def __init__(self, css: str) -> None:
        # For each selector and property: importance, specificity, order, value. The greatest wins.
        self._rules: dict[str, dict[str, tuple[bool, int, int, str]]] = {}
        self.knows_colours = True  # false if a rule that we cannot apply might make text stand out
        selectors_left = _MOST_SELECTORS
        for order, (selectors, block, is_nested) in enumerate(_rules(css) if css else ()):
            if not (declared := _declared_in(block)):
                continue
            for selector in selectors.lower().split(","):
                if (selectors_left := selectors_left - 1) < 0:
                    self.knows_colours = False
                    return
                if not is_nested and (simple := _SIMPLE_SELECTOR.fullmatch(selector.strip())):
                    specificity = bool(simple[1]) + {None: 0, ".": 10, "#": 100}[simple[2]]
                    known = self._rules.setdefault(simple[0], {})
                    for name, (value, important) in declared.items():
                        rule = (important, specificity, order, value)
                        known[name] = max(rule, known.get(name, rule))
                elif not _COLOURING.isdisjoint(declared) and not _PASSING_STATE.fullmatch(selector.strip()):
                    self.knows_colours = False

    @property
    def selectors(self) -> Collection[str]:
        return self._rules.keys()

    def style(self, tag: str, attributes: Mapping[str, str | None]) -> Declarations:
        """The declarations that win for an element (CSS Cascade 6.1). The result is shared: do not change it."""
        declared = _declared_in(written) if (written := attributes.get("style")) else {}
        if not self._rules:
            return declared
        selectors = [tag]
        for name in set((attributes.get("class") or "").lower().split()):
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


def _declared_in(block: str) -> Declarations:
    return _short_declarations(block) if len(block) < 1000 else _declarations(block)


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
        elif name == "background":
            name = "background-color"  # one that is more than a colour reads as unknown
        if (value := value.strip()[:64]) and (important or not declared.get(name, ("", False))[1]):
            declared[name] = (value, bool(important))
    return declared


_short_declarations = lru_cache(maxsize=2048)(_declarations)  # a newsletter repeats a few styles many times


def _rules(css: str) -> Iterator[tuple[str, str, bool]]:
    """The selectors and block of each innermost rule, and whether it is inside another, such as @media."""
    pieces = _BRACE.split(_COMMENT.sub("", css).replace("<!--", "").replace("-->", ""))
    depth, selectors = 0, ""
    for text, brace in zip(pieces[::2], [*pieces[1::2], "}"], strict=True):
        if brace == "{":
            selectors = text.rpartition(";")[2]  # @import and @charset end at a semicolon
            depth += 1
        elif depth:
            depth -= 1
            if selectors and "@" not in selectors:
                yield selectors, text, depth > 0
            selectors = ""
