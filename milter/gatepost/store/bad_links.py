"""The site's files of known-bad URLs and domains. A file is read again when it changes."""

import logging
import re
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from weakref import WeakValueDictionary

from gatepost.mail.destinations import unwrap
from gatepost.mail.domains import normal_domain, with_parents
from gatepost.mail.links import host_of
from gatepost.mail.message import Link
from gatepost.settings.document import SettingsError, read_text

log = logging.getLogger(__name__)

_LOOK_EVERY = 1.0
_AFTER_HOST = re.compile(r"[a-z]+:[/\\]*+[^/\\?#]*+([^#]*)", re.IGNORECASE)
# A line may be a hosts-file entry or a CSV row, and threat feeds write hxxp://bad[.]example.
_ENTRY = re.compile(r"""h[tx]{2}ps?://[^\s"]+|(?:[\w-]+\.)+[\w-]+(?:/[^\s",;]*)?""", re.IGNORECASE)
_HOSTS_PREFIX = re.compile(r"(?:0\.0\.0\.0|127\.0\.0\.1|::1)\s+")


class BadLinks:
    def __init__(self, paths: Sequence[Path]) -> None:
        self._files = [_shared(path) for path in paths]

    def matches(self, links: Sequence[Link], skipped: dict[str, str]) -> tuple[str, ...]:
        keys = {key for link in links for each in (link, unwrap(link)) for key in _keys(each)}
        for file in self._files:
            file.refresh()
            if file.problem:
                skipped["bad_links"] = file.problem
        return tuple(sorted(key for file in self._files for key in keys & file.entries))


class _ListFile:
    def __init__(self, path: Path) -> None:
        self.entries: frozenset[str] = frozenset()
        self.problem = ""
        self._path = path
        self._version: object = ()
        self._read(self._stat())
        self._next_look = 0.0
        self._reader: threading.Thread | None = None

    def refresh(self) -> None:
        if time.monotonic() < self._next_look or (self._reader and self._reader.is_alive()):
            return
        self._next_look = time.monotonic() + _LOOK_EVERY
        if (version := self._stat()) != self._version:
            # A long list takes seconds to read. Mail goes on meanwhile with the old one, but waits for a short one.
            self._reader = threading.Thread(target=self._read, args=(version,), daemon=True)
            self._reader.start()
            self._reader.join(0.1)

    def _stat(self) -> object:
        try:
            status = self._path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    def _read(self, version: object) -> None:
        self._version = version
        try:
            self.entries, self.problem = frozenset(_entries(read_text(self._path))), ""
        except SettingsError as error:
            self.problem = str(error)
            log.warning("bad_links: %s; the entries that were last read still count", error)


_in_use = WeakValueDictionary[Path, _ListFile]()


def _shared(path: Path) -> _ListFile:
    """A feed can be large, and every organisation may name it."""
    return _in_use.get(path) or _in_use.setdefault(path, _ListFile(path))


def _entries(text: str) -> Iterator[str]:
    for line in text.replace("[.]", ".").splitlines():
        line = _HOSTS_PREFIX.sub("", line.strip(), 1)
        if not line.startswith(("#", "!", ";")) and (found := _ENTRY.search(line)):
            entry = found[0].split("://", 1)[-1]
            url = f"http://{entry}"
            yield _page(url, host_of(url)) if "/" in entry or ":" in entry else normal_domain(entry)


def _keys(link: Link) -> Iterator[str]:
    if link.host:
        yield from with_parents(link.host)
        page = _page(link.url, link.host)
        yield from (page, page.partition("?")[0].rstrip("/"))


def _page(url: str, host: str) -> str:
    found = _AFTER_HOST.match(url)
    return host + (found[1].rstrip("/") if found else "")
