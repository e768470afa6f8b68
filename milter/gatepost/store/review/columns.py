"""A run of messages turned sideways, so that a search reads only the fields that it asks about, and all at once.

A text column has a line for each message. A label, such as "verdict spam", has a bit for each.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from gatepost.mail.domains import normal_address
from gatepost.mail.text import printable
from gatepost.store.review.search import Search
from gatepost.store.review.sources import Found

Columns = Mapping[str, bytes]
Mask = NDArray[np.bool_]

_NUMBER = "<f8"


def columns_of(messages: Sequence[Found]) -> Columns:
    labels = defaultdict[str, Mask](lambda: np.zeros(len(messages), bool))
    for row, message in enumerate(messages):
        labels[f"verdict {message.verdict}"][row] = True
        for tag in message.details.get("tags", ()):
            labels[f"tag {tag}"][row] = True
        for finding in message.details.get("findings", ()):
            labels[f"finding {finding['id']}"][row] = True
    texts = {
        "sender": map(_senders, messages),
        "recipient": (" ".join(f"<{normal_address(to.address)}>" for to in each.recipients) for each in messages),
        "subject": (each.subject for each in messages),
    }
    return {
        "id": " ".join(each.id for each in messages).encode(),
        "time": np.array([each.received_at for each in messages], _NUMBER).tobytes(),
        "score": np.array([each.score for each in messages], _NUMBER).tobytes(),
        **{name: b"".join(folded(line) + b"\n" for line in lines) for name, lines in texts.items()},
        **{name: np.packbits(mask).tobytes() for name, mask in labels.items()},
    }


def folded(text: str) -> bytes:
    return unicodedata.normalize("NFKC", text).casefold().replace("\n", " ").encode(errors="replace")


def _senders(message: Found) -> str:
    envelope = message.sender if message.sender != message.author else ""
    return f"{message.details.get('author_name', '')} <{message.author}> {envelope}"


class Sieve:
    """A search, ready to be held against columns. `addresses` keeps it to the mail for those."""

    def __init__(self, search: Search, addresses: Collection[str] | None) -> None:
        self._search = search
        named = (("verdict", search.verdict), ("tag", search.tag), ("finding", search.finding))
        self._labels = [f"{kind} {printable(name)}" for kind, name in named if name]
        # Each is a list of alternatives: a column, and text to find in it.
        self._texts: list[list[tuple[str, bytes]]] = []
        if addresses is not None:
            # The search is held against their own addresses only, or it would tell them who else got a message.
            own = [folded(each) for each in addresses if folded(search.recipient) in folded(each)]
            self._texts.append([("recipient", b"<%b>" % each) for each in own])
        elif search.recipient:
            self._texts.append([("recipient", folded(search.recipient))])
        self._texts += [[(name, folded(text))] for name in ("sender", "subject") if (text := getattr(search, name))]
        if search.q:
            anywhere = ("sender", "subject", "recipient") if addresses is None else ("sender", "subject")
            self._texts.append([(name, folded(search.q)) for name in anywhere])

    @property
    def names(self) -> list[str]:
        """The columns that it reads."""
        scored = self._search.min_score is not None or self._search.max_score is not None
        texts = {name for alternatives in self._texts for name, _ in alternatives}
        return ["id", "time", *["score"] * scored, *self._labels, *texts]

    def rows(self, columns: Columns) -> list[int]:
        if not all(label in columns for label in self._labels):
            return []
        search, (since, until), when = self._search, self._search.period, times(columns)
        mask = (when >= since) & (when <= until)
        for label in self._labels:
            mask &= np.unpackbits(np.frombuffer(columns[label], np.uint8), count=len(mask)).view(bool)
        if search.min_score is not None:
            mask &= np.frombuffer(columns["score"], _NUMBER) >= search.min_score
        if search.max_score is not None:
            mask &= np.frombuffer(columns["score"], _NUMBER) <= search.max_score
        for alternatives in self._texts:
            if not mask.any():
                return []
            found = np.zeros_like(mask)
            for name, text in alternatives:
                found[_lines_with(columns[name], text)] = True
            mask &= found
        return np.flatnonzero(mask).tolist()


def times(columns: Columns) -> NDArray[np.float64]:
    return np.frombuffer(columns["time"], _NUMBER)


def _lines_with(column: bytes, text: bytes) -> NDArray[np.intp]:
    """With no loop over the lines, and no slower where most of them match."""
    content, last = np.frombuffer(column, np.uint8), len(text) - 1
    room = max(len(content) - last, 0)
    starts = ((content[:room] == text[0]) & (content[last:] == text[last])).nonzero()[0]
    for offset in range(1, last):
        if not len(starts):
            break
        starts = starts[content[offset:][starts] == text[offset]]
    return (content == ord("\n")).nonzero()[0].searchsorted(starts) if len(starts) else starts
