"""A private PostgreSQL server on loopback.

`fresh_database()` gives the URL of an empty database, on one server that the test process shares. A test that stops
or freezes the server makes a `PostgresServer` of its own.
"""

import atexit
import contextlib
import fcntl
import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import psycopg

from tests.support import debian
from tests.support.ports import HOST, free_port, wait_until

_USER = "gatepost"
_QUICK = ("fsync=off", "full_page_writes=off", "shared_buffers=32MB")


class PostgresServer:
    """Its data outlasts `stop` and `kill`. `durable` has it sync its disk, as for a benchmark.

    With `tls`, a PEM file of a key and its certificate, it takes no connection without TLS.
    """

    def __init__(self, durable=False, tls=None):
        self._package = debian.need("postgresql-15")
        self.programs = self._package.root / "usr/lib/postgresql/15/bin"
        self.environment = self._package.environment
        self.port = free_port()
        self._options = () if durable else _QUICK
        self._tls = tls
        self._numbers = itertools.count()
        self._process, self._frozen = None, []

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="gatepost-postgres-"))
        self.log = self._folder / "log"
        shutil.copytree(self._pristine(), self._folder / "data")
        if self._tls:
            self._require_tls(self._folder / "data")
        _give_away(self._folder)
        self.start()
        return self

    def __exit__(self, *_):
        self._end(signal.SIGQUIT)
        shutil.rmtree(self._folder, ignore_errors=True)

    @property
    def pid(self):
        return self._process.pid

    def url(self, name="postgres"):
        return f"postgresql://{_USER}@{HOST}:{self.port}/{name}"

    def fresh_database(self, template="template0"):
        """The URL of a new database."""
        name = f"test_{next(self._numbers)}"
        self.run(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def drop(self, url):
        self.run(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def run(self, statement, url=None):
        """The rows, if it gives any."""
        with psycopg.connect(url or self.url(), autocommit=True, connect_timeout=30) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def start(self):
        options = (f"listen_addresses={HOST}", f"port={self.port}", "unix_socket_directories=", "jit=off")
        command = [self.programs / "postgres", "-D", self._folder / "data"]
        command += [f"--{option}" for option in (*options, *self._options)]
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, **self._unprivileged())
        try:
            wait_until(self._answers, lambda: f"PostgreSQL did not start:\n{self.log.read_text()}", 60)
        except BaseException:
            self.kill()
            raise

    def stop(self):
        """Cleanly, cutting off its clients."""
        self._end(signal.SIGINT)

    def kill(self):
        """As in a crash: the next start recovers from its log."""
        self._end(signal.SIGQUIT)

    def freeze(self):
        """Connections stay open, new ones are taken by the kernel, and nothing is answered."""
        pid = self._process.pid
        os.kill(pid, signal.SIGSTOP)
        self._frozen = [pid, *map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]
        _signal(self._frozen, signal.SIGSTOP)

    def thaw(self):
        _signal(reversed(self._frozen), signal.SIGCONT)
        self._frozen = []

    def _require_tls(self, data):
        for name in "server.crt", "server.key":
            Path(shutil.copy(self._tls, data / name)).chmod(0o600)
        (data / "pg_hba.conf").write_text(f"hostssl all all {HOST}/32 trust\n")
        self._options += ("ssl=on",)

    def _end(self, how):
        if self._process:
            self.thaw()
            self._process.send_signal(how)
            self._process.wait()
            self._process = None

    def _answers(self):
        assert self._process.poll() is None, self.log.read_text()
        try:
            return self.run("SELECT 1")
        except psycopg.OperationalError:
            return False

    def _pristine(self):
        """A data folder to copy, as making one takes seconds. It sorts text as most servers do, not by bytes."""
        kept = debian.CACHE / "postgresql-15-data"
        with (debian.CACHE / "postgresql-lock").open("w") as lock, tempfile.TemporaryDirectory() as work:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not kept.exists():
                _give_away(Path(work))
                command = [self.programs / "initdb", "-D", f"{work}/data", "-U", _USER, "-A", "trust", "--no-sync"]
                command += ["-E", "UTF8", "--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en-US"]
                done = subprocess.run(command, capture_output=True, text=True, **self._unprivileged())
                assert done.returncode == 0, done.stderr
                shutil.copytree(f"{work}/data", f"{kept}.new", dirs_exist_ok=True)
                Path(f"{kept}.new").rename(kept)
        return kept

    def _unprivileged(self):
        """PostgreSQL will not run as root."""
        options = {"env": self.environment, "cwd": "/"}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": ()}
        return options


@cache
def shared_server():
    server = PostgresServer().__enter__()
    owner = os.getpid()
    atexit.register(lambda: os.getpid() == owner and server.__exit__())
    return server


def fresh_database():
    return shared_server().fresh_database()


def _give_away(folder):
    if os.geteuid() == 0:
        nobody = pwd.getpwnam("nobody")
        for path in (folder, *folder.rglob("*")):
            os.chown(path, nobody.pw_uid, nobody.pw_gid)


def _signal(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)
