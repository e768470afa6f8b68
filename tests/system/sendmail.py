"""A private Sendmail on loopback, set up from contrib/sendmail, that relays all it accepts to a Sink."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from tests.support import debian
from tests.support.ports import HOST, free_port, is_listening, wait_until

CONTRIB = Path(__file__).resolve().parents[2] / "contrib/sendmail/gatepost.mc"

MC = """\
define(`_CF_DIR_', `{root}/usr/share/sendmail/cf/')dnl
include(_CF_DIR_`m4/cf.m4')dnl
OSTYPE(`linux')dnl
define(`MAIL_SETTINGS_DIR', `{folder}/')dnl
define(`QUEUE_DIR', `{folder}/queue')dnl
define(`confPID_FILE', `{folder}/pid')dnl
define(`confCW_FILE', `-o {folder}/local-host-names')dnl
define(`confCR_FILE', `-o {folder}/relay-domains')dnl
define(`confSERVICE_SWITCH_FILE', `{folder}/service.switch')dnl
define(`confDOMAIN_NAME', `mx.example.org')dnl
define(`confDONT_PROBE_INTERFACES', `True')dnl
define(`confTO_IDENT', `0')dnl
define(`confQUEUE_LA', `1000')dnl
define(`confREFUSE_LA', `1000')dnl
undefine(`ALIAS_FILE')dnl
undefine(`STATUS_FILE')dnl
define(`SMART_HOST', `relay:[127.0.0.1]')dnl
define(`RELAY_MAILER_ARGS', `TCP $h {sink_port}')dnl
FEATURE(`nocanonify')dnl
FEATURE(`accept_unresolvable_domains')dnl
{contrib}
MAILER(`smtp')dnl
"""

# Sendmail looks up the machine's name before it reads any setting. Namespaces give it a name that needs no DNS.
ISOLATE = ("unshare", "--mount", "--uts")
START = """
set -e
hostname mx.example.org
mount --bind hosts /etc/hosts
mount --bind nsswitch.conf /etc/nsswitch.conf
exec "$@"
"""
FILES = {
    "hosts": "127.0.0.1 localhost\n127.0.1.1 mx.example.org\n",
    "nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
    "service.switch": "hosts files\n",
}


class Sendmail:
    """Mail comes in on `port` and `submission_port`; `relay_address` is the unfiltered way back in."""

    def __init__(self, sink, milter_port):
        self._package = debian.need("sendmail-bin", root=True)
        if subprocess.run([*ISOLATE, "true"], capture_output=True).returncode:
            debian.unavailable("the test Sendmail needs mount and UTS namespaces, and this machine refuses them")
        self._sink, self._milter_port = sink, milter_port
        self.port, self.submission_port, self.relay_port = free_port(), free_port(), free_port()
        self.relay_address = f"{HOST}:{self.relay_port}"

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="gatepost-sendmail-"))
        (self.folder / "queue").mkdir(mode=0o700)
        for name, text in (FILES | {"sendmail.cf": self._sendmail_cf()}).items():
            (self.folder / name).write_text(text)
        program = self._package.root / "usr/libexec/sendmail/sendmail"
        (self.folder / "log").touch()
        self._daemon = subprocess.Popen(
            [
                *ISOLATE,
                "sh",
                "-c",
                START,
                "sh",
                program,
                "-bD",
                "-C",
                self.folder / "sendmail.cf",
                "-X",
                self.folder / "log",
            ],
            cwd=self.folder,
            env=self._package.environment,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            wait_until(lambda: is_listening(self.relay_port), lambda: "Sendmail did not start")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self._daemon.pid, signal.SIGKILL)
        self._daemon.wait()
        shutil.rmtree(self.folder, ignore_errors=True)

    def log(self):
        """A transcript of its SMTP sessions. Its other messages go only to syslog."""
        return (self.folder / "log").read_text(errors="replace")

    def wait_until_idle(self):
        wait_until(lambda: not any((self.folder / "queue").glob("qf*")), lambda: "Sendmail still has mail queued")

    def _sendmail_cf(self):
        contrib = CONTRIB.read_text()
        for theirs, ours in {
            "inet:8891@": f"inet:{self._milter_port}@",
            "Port=smtp": f"Addr={HOST}, Port={self.port}",
            # There is no password database here, so submission trusts loopback instead.
            "Port=submission, M=Ea": f"Addr={HOST}, Port={self.submission_port}, M=E",
            "Port=10026": f"Port={self.relay_port}",
        }.items():
            contrib = contrib.replace(theirs, ours)
        source = MC.format(root=self._package.root, folder=self.folder, sink_port=self._sink.port, contrib=contrib)
        options = {"env": self._package.environment, "text": True, "stdout": subprocess.PIPE, "check": True}
        return subprocess.run(["m4"], input=source, **options).stdout
