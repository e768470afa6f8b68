"""A mailbox behind a web API, where a message keeps its id wherever it goes.

Feeds of changes lag and repeat themselves. So they only tell us which messages to look at, and each is then asked
for as it is now: else a stale "in the inbox" after our own move would pass for the user's correction.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from gatepost.mail.text import printable
from gatepost.mailbox.provider import Item, Labels, Mailbox, MailboxError, Page, Place

UNSURE, JUNK = "Gatepost: unsure", "Gatepost: junk"
_TAG = "Gatepost tag: "
_SEPARATORS = re.compile(r"[\s,;/^]+")  # of Outlook's categories, and of Gmail's nested labels


def names_of(labels: Labels) -> set[str]:
    """As Gmail labels or Outlook categories, neither of which tells upper from lower case. Good mail gets none."""
    tags = {_TAG + _SEPARATORS.sub(" ", printable(tag, 100)).strip().lower() for tag in labels.tags}
    return {name.strip() for name in tags} | ({UNSURE} if labels.unsure else set()) | ({JUNK} if labels.junk else set())


def unrepeated(marker: str, seen: set[str]) -> str:
    """The way to the next page, unless it leads in a circle."""
    if marker in seen:
        raise MailboxError("the provider gave the same page twice")
    seen.add(marker)
    return marker


class Step(NamedTuple):
    """One page of a feed."""

    refs: list[str]
    checkpoint: str | None


@dataclass(frozen=True, slots=True)
class HostedAccount:
    key: str
    address: str
    trusted_results: tuple[str, ...]
    open: Callable[[], Mailbox]
    pushes: bool = False


class HostedMailbox(ABC):
    @abstractmethod
    def _look(self, ref: str) -> Item | None:
        """As it is now. None for a draft."""

    @abstractmethod
    def _listed(self, place: Place, since: float, until: float) -> list[str]:
        """Oldest first, and whole: pages shift when mail is moved between two of them. It may list too much."""

    def between(self, place: Place, since: float, until: float) -> Iterator[Item]:
        for ref in dict.fromkeys(self._listed(place, since, until)):
            item = self._look(ref)
            if item and item.place is place and since <= (item.received or 0) < until:
                yield item

    def find(self, ref: str, message_id: str) -> Item | None:
        item = self._look(ref)
        return item if item and item.place is not Place.GONE else None

    def wait(self, seconds: float) -> bool:
        return False

    def close(self) -> None:
        return None  # the connections are the provider's

    def _pages(self, steps: Iterable[Step], moved: Collection[str]) -> Iterator[Page]:
        seen: set[str] = set()
        for step in steps:
            items = [self._look(ref) for ref in dict.fromkeys(step.refs) if ref not in seen]
            seen.update(step.refs)
            yield Page([_moved(item) if item.ref in moved else item for item in items if item], step.checkpoint)


def _moved(item: Item) -> Item:
    # What was once delivered is not the user's own writing, even if it now lies among that.
    return replace(item, moved=True, place=Place.OTHER if item.place is Place.SENT else item.place)
