"""A PostgreSQL server that takes only TLS, with a certificate for localhost."""

from contextlib import closing

import pytest

from gatepost.store.database import Database
from gatepost.store.errors import StoreError
from tests.store.kit import OFFER, judge, teach
from tests.support.mail import config
from tests.support.ports import HOST
from tests.support.postgres import PostgresServer
from tests.support.proxy import certificate


def test_verify_full_takes_only_the_right_authority_and_name(tmp_path):
    def place(name, authority):
        url = server.url().replace(HOST, name) + f"?hostaddr={HOST}&sslmode=verify-full&sslrootcert={authority}"
        return config(state_dir=tmp_path / "state", database=f"{url}&password_file={password}").settings.place

    (tmp_path / "other").mkdir()
    (password := tmp_path / "password").write_text("zebra")  # the URL is taken apart and joined again for it
    ours, other = certificate(tmp_path), certificate(tmp_path / "other")
    with PostgresServer(tls=ours) as server:
        with closing(Database.open(place("localhost", ours))) as database:
            teach(database, "spam", OFFER)
            assert judge(database.place, OFFER).verdict == "spam"  # by the mail path's own connection
        for name, authority, cause in (
            ("localhost", other, "certificate verify failed"),
            ("db.invalid", ours, "does not match host name"),
            ("localhost", tmp_path / "missing", "root certificate file"),
        ):
            with pytest.raises(StoreError, match=cause):
                Database.open(place(name, authority))
