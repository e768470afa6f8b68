"""Migrations, records, and the quarantine's life cycle."""

import importlib
import pkgutil
import stat
import time

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select

from gatepost import store
from gatepost.jobs.housekeeping import keep_house
from gatepost.policy.edits import HeaderEdits
from gatepost.settings.model import Settings
from gatepost.settings.place import Place
from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from gatepost.store.held_file import HeldMessage
from gatepost.store.quarantine import Quarantine, State
from gatepost.store.records import Record, Recorder
from gatepost.store.tables import metadata, record_recipients, records
from tests.system.messages import mail

HOUR, DAY = 3600, 86400


@pytest.fixture
def database(tmp_path):
    return Database.open(Place(tmp_path / "state"))


@pytest.fixture
def pending(database, scan):
    judgement = scan(mail())
    Quarantine(database).hold(judgement, HeldMessage(mail(), "ann@shop.example", ("bob@example.org",), HeaderEdits()))
    return judgement.id


def rows(database, table):
    with database.reading() as connection:
        return connection.execute(select(table)).all()


def test_the_migrations_give_the_tables_that_the_code_expects(database):
    for module in pkgutil.walk_packages(store.__path__, "gatepost.store."):
        if module.name.endswith("tables"):
            importlib.import_module(module.name)
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    assert all("organisation" in table.c for table in metadata.tables.values())


def test_a_newer_or_damaged_database_is_refused_in_plain_words(database, tmp_path):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match="from a newer Gatepost"):
        Database.open(Place(tmp_path / "state"))
    (tmp_path / "gatepost.sqlite").write_text("something else" * 100)
    with pytest.raises(StoreError, match="not a database"):
        Database.open(Place(tmp_path))


def test_a_record_has_no_body_and_expires(database, scan):
    recorder = Recorder(database)
    recorder.add(Record.of(scan(mail(b"zebra crossing\r\n")), "milter", "accept"))
    recorder.close()
    keep_house(database, Settings(), time.time() + 89 * DAY)
    [row] = rows(database, records)
    assert (row.subject, row.verdict, "zebra crossing" in str(row)) == ("Tuesday", "ham", False)
    keep_house(database, Settings(), time.time() + 91 * DAY)
    assert rows(database, records) == rows(database, record_recipients) == []


def test_a_copy_left_pending_or_releasing_by_a_crash_is_kept(database, pending):
    quarantine = Quarantine(database)
    keep_house(database, Settings(), time.time())
    assert list(quarantine.waiting()) == []
    keep_house(database, Settings(), time.time() + HOUR)
    assert quarantine.move(pending, [0], State.HELD, State.RELEASING) == [0]
    keep_house(database, Settings(), time.time() + HOUR)
    assert [entry.id for entry in quarantine.waiting()] == [pending]


def test_held_mail_is_private_and_expires(database, pending):
    Quarantine(database).confirm(pending)
    keep_house(database, Settings(), time.time() + 29 * DAY)
    [file] = database.path.parent.rglob("*.held")
    assert {stat.S_IMODE(path.stat().st_mode) for path in (file, database.path)} == {0o600}
    keep_house(database, Settings(), time.time() + 31 * DAY)
    assert (file.exists(), Quarantine(database).entries(pending)) == (False, [])
