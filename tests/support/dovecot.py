"""A private Dovecot on loopback, and a user who works it as a mail program would."""

import contextlib
import datetime
import ipaddress
import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from imapclient import IMAPClient

from tests.support import debian
from tests.support.ports import HOST, free_port, is_listening, wait_until

PASSWORD = "pässword"

# The accounts are ones that every Debian has.
CONFIG = """\
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
libexec_dir = {root}/usr/lib/dovecot
mail_plugin_dir = {root}/usr/lib/dovecot/modules
import_environment = TZ LD_LIBRARY_PATH
default_login_user = daemon
default_internal_user = mail
default_internal_group = mail
hostname = mx.example.org
postmaster_address = postmaster@example.org
protocols = imap
listen = 127.0.0.1
ssl_cert = <{folder}/cert.pem
ssl_key = <{folder}/key.pem
auth_mechanisms = plain {mechanisms}
auth_failure_delay = 0
mail_location = maildir:~/Maildir
mail_fsync = never
mailbox_idle_check_interval = 1s
passdb {{
  driver = static
  mechanisms = plain
  args = password={password}
}}
userdb {{
  driver = passwd-file
  args = {folder}/users/%u
}}
namespace inbox {{
  inbox = yes
  mailbox Junk {{
    special_use = \\Junk
  }}
  mailbox "Courrier indésirable" {{
    special_use = \\Junk
  }}
  mailbox Sent {{
    special_use = \\Sent
  }}
  mailbox Trash {{
    special_use = \\Trash
  }}
}}
service imap-login {{
  chroot =
  service_count = 0
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service stats {{
  unix_listener stats-writer {{
    mode = 0666
  }}
}}
plugin {{
  sieve_plugin_dir = {root}/usr/lib/dovecot/modules/sieve
}}
"""


class Dovecot:
    """Put files in `folder` before entering, and name them in `more` as {folder}/NAME."""

    def __init__(self, more="", mechanisms=""):
        self._package = debian.need("dovecot-imapd", root=True)
        # Not pytest's tmp_path, which the unprivileged processes cannot enter.
        self.folder = Path(tempfile.mkdtemp(prefix="dovecot-", dir="/tmp"))
        self.folder.chmod(0o755)
        self.port, self.tls_port, self.certificate = free_port(), free_port(), self.folder / "cert.pem"
        self._numbers, self._users = itertools.count(), []
        (self.folder / "users").mkdir()
        _make_certificate(self.folder)
        self._environment = self._relocated()
        ports = {"port": self.port, "tls_port": self.tls_port}
        text = CONFIG.format(
            folder=self.folder, root=self._package.root, password=PASSWORD, mechanisms=mechanisms, **ports
        )
        (self.folder / "dovecot.conf").write_text(text + more.replace("{folder}", str(self.folder)))

    def _relocated(self):
        """The folder of the TLS module is compiled in. A copy of the library names ours, in as many bytes."""
        libraries, usual = self._package.root / "usr/lib/dovecot", b"/usr/lib/dovecot/modules\0"
        (link := self.folder / "m").symlink_to(libraries / "modules")
        library = (libraries / "libdovecot.so.0").read_bytes().replace(usual, bytes(link).ljust(len(usual), b"\0"))
        (self.folder / "libdovecot.so.0").write_bytes(library)
        path = f"{self.folder}:{self._package.library_path}:{link}/old-stats"
        return self._package.environment | {"LD_LIBRARY_PATH": path}

    def __enter__(self):
        # Dovecot would run doveconf from /usr/bin to read its settings. This is the same call, made from the cache.
        config, program = self.folder / "dovecot.conf", self._package.root / "usr/sbin/dovecot"
        command = ["doveconf", "-f", "service=master", "-c", config, "-m", "master", "-p", "-e", program, "-F"]
        with (self.folder / "log").open("a") as log:
            self._process = subprocess.Popen(
                [*command, "-c", config], env=self._environment, stderr=log, start_new_session=True
            )
        wait_until(lambda: is_listening(self.port) or self._process.poll() is not None, self.log)
        assert self._process.poll() is None, self.log()
        return self

    def __exit__(self, *_):
        for user in self._users:
            with contextlib.suppress(OSError):
                user.client.shutdown()
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)  # the group is ours alone
        self._process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def user(self, folders=("Junk", "Sent", "Trash"), **settings):
        """A new user. `settings` are Dovecot's, for this user alone."""
        address = f"user{next(self._numbers)}@example.org"
        home = self.folder / "home" / address
        home.mkdir(parents=True)
        shutil.chown(home, "nobody", "nogroup")
        own = " ".join(f"userdb_{name}={value}" for name, value in settings.items())
        (self.folder / "users" / address).write_text(f"{address}::65534:65534::{home}::{own}\n")
        self._users.append(user := User(self, address, home))
        for name in folders:
            user.client.create_folder(name)
        return user

    def deliver(self, user, raw):
        """Through Dovecot's delivery agent, and so through Sieve."""
        agent = self._package.root / "usr/lib/dovecot/dovecot-lda"
        command = [agent, "-c", self.folder / "run/config", "-d", user.address]
        done = subprocess.run(command, input=raw, env=self._package.environment, capture_output=True)
        assert done.returncode == 0, (done.stderr, self.log())


class User:
    """Messages are named by their subjects."""

    def __init__(self, server, address, home):
        self.server, self.address, self.home = server, address, home
        self.connect()

    def connect(self):
        self.client = IMAPClient(HOST, self.server.port, ssl=False, timeout=30)
        self.client.plain_login(self.address, PASSWORD)

    def settings(self, folder, **more):
        (folder / "password").write_text(PASSWORD + "\n")
        place = {"host": HOST, "port": self.server.tls_port, "ca_file": str(self.server.certificate)}
        return {"address": self.address, **place, "password_file": str(folder / "password"), **more}

    def receive(self, raw, folder="INBOX", flags=(), days_ago=0):
        when = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days_ago)
        self.client.append(folder, raw, flags, when)

    def _listing(self, folder):
        self.client.select_folder(folder)
        field = b"BODY[HEADER.FIELDS (SUBJECT)]"
        said = self.client.fetch(self.client.search("ALL"), ["FLAGS", "BODY.PEEK[HEADER.FIELDS (SUBJECT)]"])
        for uid, each in said.items():
            flags = {flag.decode() for flag in each[b"FLAGS"]} - {"\\Recent"}
            yield each[field].decode().removeprefix("Subject:").strip(), uid, flags

    def sees(self, folder="INBOX"):
        return {subject: flags for subject, _, flags in self._listing(folder)}

    def uid(self, subject, folder="INBOX"):
        return next(uid for name, uid, _ in self._listing(folder) if name == subject)

    def move(self, subject, source, target):
        self.client.move([self.uid(subject, source)], target)

    def clear_flag(self, subject):
        self.client.remove_flags([self.uid(subject)], ["\\Flagged"])

    def destroy(self, subject, folder="INBOX"):
        uid = self.uid(subject, folder)
        self.client.add_flags([uid], ["\\Deleted"])
        self.client.uid_expunge([uid])


def _make_certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Test IMAP server")])
    day = datetime.timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(HOST))]), False)
    pem = serialization.Encoding.PEM
    (folder / "cert.pem").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
