"""What was taught, as it bears on one message. Each message asks the database, so a lesson counts at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from gatepost.learn.fingerprint import bands, is_near
from gatepost.learn.learned import Learned
from gatepost.learn.lesson import SITE, Lesson, owner_of
from gatepost.learn.linear import FEW_POINTS, Model
from gatepost.learn.precedent import Precedent, precedent
from gatepost.learn.sample import Sample
from gatepost.learn.starter import weightiest
from gatepost.learn.tokens import Tokens
from gatepost.settings.place import Place
from gatepost.store.reader import Reader
from gatepost.store.sample_row import Row, check_format, read_lesson

# These keep the work for a message the same, however much was taught.
_FROM_EACH_BAND = 6
_MOST_COMPARED = 8
_FROM_SENDER = 6
_USERS_IN_MEMORY = 200

_UNTAUGHT = Learned()
_OWN = "organisation = :organisation AND owner = :owner"


class _Opinion(NamedTuple):
    model: Model
    points: float
    precedent: Precedent


class Recall:
    """Creates and changes nothing."""

    def __init__(self, place: Place, thrifty: bool = False) -> None:
        self._thrifty = thrifty
        self._reader = Reader(place, since="0002")
        self._site: tuple[int, Model] | None = None
        self._users = lru_cache(_USERS_IN_MEMORY)(lambda owner, version: self._load(owner))

    def about(self, sample: Sample, tokens: Tokens, users: Sequence[str] = ()) -> Learned:
        """Raises StoreError."""
        site = [opinion] if (opinion := self._opinion(SITE, sample)) else []
        if not users:
            return _merged(site, tokens)
        own = {user: self._opinion(owner_of(user), sample) for user in users if user}
        personal = {user: _merged([opinion, *site], tokens) for user, opinion in own.items() if opinion}
        return replace(_merged(site, tokens), personal=personal)

    def site_points(self, sample: Sample) -> float:
        model = self._model(SITE)
        return model.points(sample.features) if model else 0.0

    def close(self) -> None:
        self._reader.close()

    def _opinion(self, owner: str, sample: Sample) -> _Opinion | None:
        if not (model := self._model(owner)):
            return None
        found = precedent(sample, self._copies(owner, sample), self._from_sender(owner, sample))
        return _Opinion(model, model.points(sample.features), found)

    def _model(self, owner: str) -> Model | None:
        if not (rows := self._rows(f"SELECT version FROM learners WHERE {_OWN}", owner)):
            return None
        version = rows[0]["version"]
        if owner != SITE:
            return self._users(owner, version)
        if not self._site or self._site[0] != version:
            self._site = version, self._load(owner) if self._thrifty else self._load(owner).with_table()
        return self._site[1]

    def _load(self, owner: str) -> Model:
        [row] = self._rows(f"SELECT * FROM learners WHERE {_OWN}", owner)
        check_format(row)
        return Model.unpack(row["weights"], row["ham"], row["unwanted"])

    def _copies(self, owner: str, sample: Sample) -> list[Lesson]:
        keys = {f"band{number}": band for number, band in enumerate(bands(sample))}
        sharing = defaultdict(list)
        for number, lesson_id in self._rows(_band_query(len(keys)), owner, **keys):
            sharing[number].append(lesson_id)
        # A band that many share is made of common words, and says less.
        promise = defaultdict[int, float](float)
        for number, ids in sharing.items():
            for lesson_id in ids:
                promise[lesson_id] += (1 if number else len(keys)) / len(ids)
        best = sorted(promise, key=lambda each: (promise[each], each))[-_MOST_COMPARED:]
        query = f"SELECT * FROM lessons WHERE id = :id AND {_OWN}"
        rows = (row for each in sorted(best, reverse=True) for row in self._rows(query, owner, id=each))
        return [lesson for lesson in map(read_lesson, rows) if is_near(sample, lesson.sample)]

    def _from_sender(self, owner: str, sample: Sample) -> list[Lesson]:
        order = f"ORDER BY correction DESC, id DESC LIMIT {_FROM_SENDER}"
        query = f"SELECT * FROM lessons WHERE {_OWN} AND sender = :sender {order}"
        return list(map(read_lesson, self._rows(query, owner, sender=sample.sender))) if sample.proven else []

    def _rows(self, query: str, owner: str, **values: object) -> list[Row]:
        return self._reader.rows(query, {"organisation": self._reader.organisation, "owner": owner, **values})


@cache
def _band_query(count: int) -> str:
    newest = f"ORDER BY lesson_id DESC LIMIT {_FROM_EACH_BAND}"
    return " UNION ALL ".join(
        f"SELECT {n}, lesson_id FROM (SELECT lesson_id FROM lesson_bands WHERE {_OWN} AND band = :band{n} {newest}) b"
        for n in range(count)
    )


def _merged(opinions: Sequence[_Opinion], tokens: Tokens) -> Learned:
    """The points add up. Of precedents, the first wins: a user's before the site's."""
    if not opinions:
        return _UNTAUGHT
    found = next((each.precedent for each in opinions if any(each.precedent)), Precedent())
    points = sum(each.points for each in opinions)
    if found.cloned:
        points = min(points, 0.0)
    return Learned(
        points,
        _words(max(opinions, key=lambda each: each.points).model, tokens) if points > FEW_POINTS else (),
        ham=sum(each.model.ham for each in opinions),
        unwanted=sum(each.model.unwanted for each in opinions),
        copy_of=found.copy_of.value if found.copy_of else "",
        sender_cleared=found.sender_cleared,
    )


def _words(model: Model, tokens: Tokens) -> tuple[str, ...]:
    position = tokens.distinct.searchsorted
    among_own = tokens._replace(
        singles=position(tokens.singles).astype(np.uint32), pairs=position(tokens.pairs).astype(np.uint32)
    )
    return weightiest(among_own, model.weights(tokens.distinct).astype(np.float32), count=4)
