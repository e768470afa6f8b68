"""Run tests on both databases.

The fixture `place` is each in turn. GATEPOST_TEST_DATABASE=postgresql also gives every other state_dir a PostgreSQL
database, but in tests that are marked `sqlite`.
"""

import os
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from gatepost.settings.place import Place
from gatepost.store.database import Database

_EVERYWHERE = os.environ.get("GATEPOST_TEST_DATABASE") == "postgresql"
_urls = {}
_switch = {"on": _EVERYWHERE}


def server():
    from tests.support.postgres import shared_server  # most test processes need no driver

    return shared_server()


def migrated_database():
    """The URL of a new one, which has its tables and no key yet."""
    return server().fresh_database(_template())


def database_for(state_dir):
    """The URL that the switch gives this folder, or None."""
    if not _switch["on"]:
        return None
    if (folder := Path(state_dir).resolve()) not in _urls:
        _urls[folder] = migrated_database()
    return _urls[folder]


@cache
def _template():
    url = server().fresh_database()
    with TemporaryDirectory() as folder:
        Database.open(Place(Path(folder), url)).close()
    server().run("DELETE FROM shared_key", url)
    return url.rpartition("/")[2]


@pytest.fixture(params=["sqlite", "postgresql"])
def place(request, tmp_path, monkeypatch):
    monkeypatch.setitem(_switch, "on", False)
    url = migrated_database() if request.param == "postgresql" else None
    yield Place(tmp_path / "state", url)
    if url:
        server().drop(url)


@pytest.fixture(autouse=_EVERYWHERE, scope="module")
def postgresql_everywhere():
    made = Place.__init__

    def make(self, state_dir, database=None, organisation="default"):
        made(self, state_dir, database or database_for(state_dir), organisation)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Place, "__init__", make)
        yield
    while _urls:
        server().drop(_urls.popitem()[1])


@pytest.fixture(autouse=_EVERYWHERE)
def but_where_marked(request, monkeypatch):
    if request.node.get_closest_marker("sqlite"):
        monkeypatch.setitem(_switch, "on", False)
