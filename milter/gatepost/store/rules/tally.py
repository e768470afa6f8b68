"""What rules leave behind: their match counts, and new entries on the site's lists. A thread writes both."""

import logging
import threading
import time
from collections import Counter
from typing import NamedTuple

from sqlalchemy import delete, select, update

from gatepost.outage import Outage
from gatepost.policy.judgement import Applied
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.rules.lists import Lists
from gatepost.store.rules.tables import rule_matches
from gatepost.store.scope import THIS_ORGANISATION

log = logging.getLogger(__name__)

_INTERVAL = 0.5
_MOST_WAITING = 1000
_FORGOTTEN_AFTER = 400 * 86400  # nothing else removes the count of a rule that has left the settings file

_column = rule_matches.c
_OURS = _column.organisation == THIS_ORGANISATION


class Count(NamedTuple):
    matches: int = 0
    last_at: float | None = None


def match_counts(database: Database) -> dict[str, Count]:
    with database.reading() as connection:
        rows = connection.execute(select(rule_matches).where(_OURS))
        return {row.name: Count(row.matches, row.last_at) for row in rows}


class Tally:
    def __init__(self, database: Database) -> None:
        self._database, self._lists = database, Lists(database)
        self._counts = Counter[str]()
        self._entries: set[tuple[str, str, str]] = set()
        self._outage = Outage("counting the matches of rules", "the counts wait in memory")
        self._lock, self._closing = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="tally", daemon=True)

    def add(self, applied: Applied, with_entries: bool) -> None:
        with self._lock:
            self._counts.update(applied.matched)
            if with_entries and len(self._entries) < _MOST_WAITING:
                self._entries.update(applied.entries)
            if self._thread.ident is None:
                self._thread.start()

    def close(self) -> None:
        """It blocks until all is written."""
        self._closing.set()
        if self._thread.ident is not None:
            self._thread.join()

    def _run(self) -> None:
        while not self._closing.wait(_INTERVAL):
            if self._outage.may_try():
                self._flush()
        self._flush()

    def _flush(self) -> None:
        with self._lock:
            counts, entries = self._counts.copy(), self._entries.copy()
        try:
            if counts:
                self._count(counts)
                with self._lock:
                    self._counts -= counts
            for each in entries:
                self._list(*each)
                with self._lock:
                    self._entries.remove(each)
        except StoreError as error:
            self._outage.failed(error)
        else:
            self._outage.worked()

    def _count(self, counts: Counter[str]) -> None:
        now = time.time()
        with self._database.writing() as connection:
            connection.execute(delete(rule_matches).where(_OURS, _column.last_at < now - _FORGOTTEN_AFTER))
            for name, count in counts.items():
                known = update(rule_matches).where(_OURS, _column.name == name)
                if not connection.execute(known.values(matches=_column.matches + count, last_at=now)).rowcount:
                    connection.execute(rule_matches.insert().values(name=name, matches=count, last_at=now))

    def _list(self, kind: str, entry: str, rule: str) -> None:
        try:
            # A rule never moves what is already on a list.
            if not self._lists.kind_of("", entry):
                self._lists.add("", kind, entry, note=f"rule: {rule}")
        except ValueError as error:
            log.warning("the rule %r could not add to the %s list: %s", rule, kind, error)
