"""Find the categories whose keywords are frequent enough in a message.

Text and keywords both become stems with a space between them. One Aho-Corasick pass then finds every word and
phrase of a language, however many keywords there are. That is slow, so a screen first asks whether any could fire.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import isclose

from ahocorasick_rs import AhoCorasick
from Stemmer import Stemmer

from gatepost.keywords.category import Category, Match, stemmer_name
from gatepost.keywords.screen import Screen
from gatepost.keywords.words import count_words, fewest_words, fold, tokens

_INNER_HYPHEN = re.compile(r"(?<=[^\W\d])-(?=[^\W\d])")

_Hits = dict[int, Counter[str]]  # for each category, by its place in the list: how often each keyword hit


class KeywordMatcher:
    """It never changes once built, so threads can share it."""

    def __init__(self, categories: Iterable[Category]) -> None:
        self.categories = tuple(categories)
        by_stemmer: dict[str, dict[int, Category]] = defaultdict(dict)
        for at, category in enumerate(self.categories):
            by_stemmer[stemmer_name(category.language)][at] = category
        self._indexes = [_Index(stemmer, members) for stemmer, members in by_stemmer.items()]

    def match(self, text: str, subject: str = "") -> list[Match]:
        """The categories that fire on this visible text and subject, in the order in which they were given."""
        if not self.categories:
            return []
        text, subject = fold(text), fold(subject)
        indexes = self._promising(text, subject)
        if not indexes:
            return []
        found = _hits(indexes, text)
        for at, hits in _hits(indexes, subject).items():
            if self.categories[at].subject:
                found[at].update(hits)
        if not found:
            return []
        in_text, in_subject = count_words(text), count_words(subject)
        matches = []
        for at, hits in sorted(found.items()):
            category = self.categories[at]
            words = in_text + in_subject if category.subject else in_text
            occurrence = hits.total() / (words or 1)  # "$$$" alone is a hit among no words
            # A threshold written as a percentage may be a rounding error short of its true value.
            if occurrence > category.threshold and not isclose(occurrence, category.threshold):
                keywords = tuple(keyword for keyword, _ in hits.most_common())
                matches.append(Match(category, occurrence, hits.total(), words, keywords))
        return matches

    def _promising(self, text: str, subject: str) -> list["_Index"]:
        """The indexes that have a category which might fire."""
        bounds = {index: most for index in self._indexes if (most := index.screen.most_hits(f"{text}\n{subject}"))}
        words = fewest_words(text) if bounds else 0
        return [
            index
            for index, most in bounds.items()
            if any(hits > self.categories[at].threshold * words for at, hits in most.items())
        ]


def _hits(indexes: list["_Index"], folded: str) -> _Hits:
    found: _Hits = defaultdict(Counter)
    pieces = tokens(folded)
    for index in indexes:
        for at, keyword, count in index.search(pieces):
            found[at][keyword] += count
    return found


class _Index:
    """The keywords of the categories that share a stemmer."""

    def __init__(self, stemmer: str, categories: dict[int, Category]) -> None:
        self._stemmer = stemmer
        # Keywords of one category with the same stems ("pay", "paying") are one keyword, so a word hits once.
        owners: dict[str, dict[int, str]] = defaultdict(dict)
        for at, category in categories.items():
            for keyword in category.keywords:
                folded = fold(keyword)
                for spelling in (folded, _INNER_HYPHEN.sub("", folded)):  # "e-mail" also finds "email"
                    if pieces := tokens(spelling):
                        owners[self._stems(pieces)].setdefault(at, keyword)
        self._owners = list(owners.values())
        self._automaton = AhoCorasick(list(owners))
        self.screen = Screen(stemmer, owners)

    def search(self, pieces: list[str]) -> Iterator[tuple[int, str, int]]:
        """Category, keyword and count. Different keywords may overlap; one keyword never overlaps itself."""
        counts: Counter[int] = Counter()
        free_from: dict[int, int] = {}
        for pattern, start, end in self._automaton.find_matches_as_indexes(self._stems(pieces), overlapping=True):
            if start >= free_from.get(pattern, 0):
                counts[pattern] += 1
                free_from[pattern] = end - 1  # neighbours share the space between them
        for pattern, count in counts.items():
            for at, keyword in self._owners[pattern].items():
                yield at, keyword, count

    def _stems(self, pieces: list[str]) -> str:
        if not self._stemmer:
            return f" {' '.join(pieces)} "
        # A stemmer has state, so threads cannot share one. Without its cache, it costs next to nothing to make.
        distinct = list(set(pieces))
        stems = dict(zip(distinct, Stemmer(self._stemmer, 0).stemWords(distinct), strict=True))
        return f" {' '.join(map(stems.__getitem__, pieces))} "
