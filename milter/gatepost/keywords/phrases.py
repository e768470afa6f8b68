"""Find the phrases of a built-in list, in any language at once. Nothing is stemmed, so it is quick."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import yaml
from ahocorasick_rs import AhoCorasick, Implementation

from gatepost.keywords.words import fold

_DATA = Path(__file__).parent.parent / "data"
_FIRST_CJK = "\u3000"


def read_data(name: str) -> dict[str, list[str]]:
    """One of our own files of named lists."""
    return dict(yaml.load((_DATA / name).read_bytes(), Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader)))


class Phrases:
    """A phrase matches from the start of a word, and may be the start of a longer one."""

    def __init__(self, kinds: Mapping[str, Sequence[str]]) -> None:
        self._entries = [(kind, fold(phrase)) for kind, phrases in kinds.items() for phrase in phrases]
        self._automaton = AhoCorasick([phrase for _, phrase in self._entries], implementation=Implementation.DFA)

    def find(self, *texts: str) -> list[tuple[str, str]]:
        """The kind and phrase of each match, in order. Texts that were just folded are best passed apart."""
        words = " ".join(map(fold, texts)).split()
        text = f" {' '.join(words)} "
        matches = self._automaton.find_matches_as_indexes(text, overlapping=True)
        starts_word = (at for at, start, _ in matches if not text[start - 1].isalnum() or text[start] >= _FIRST_CJK)
        return [self._entries[at] for at in starts_word]


@cache
def built_in(name: str) -> Phrases:
    return Phrases(read_data(f"phrases/{name}.yaml"))
