"""A private clamd on loopback and on a Unix socket. It knows one signature, of a harmless sentence."""

import subprocess
import tempfile
from pathlib import Path

from tests.support import debian
from tests.support.ports import HOST, free_port, is_listening, wait_until

MARKED = b"This harmless sentence stands in for a virus in the tests of Gatepost."
SIGNATURE = "Gatepost.Test.Sentence"
LONGEST_STREAM = 2**20


class ClamdServer:
    def __init__(self):
        self._package = debian.need("clamav-daemon")
        self.port = free_port()
        self.address = f"{HOST}:{self.port}"

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="gatepost-clamd-")
        folder = Path(self._folder.name)
        self.socket = folder / "clamd.sock"
        (folder / "own.ndb").write_text(f"{SIGNATURE}:0:*:{MARKED.hex()}\n")
        settings = {
            "Foreground": "yes",
            "DatabaseDirectory": folder,
            "TemporaryDirectory": folder,
            "LocalSocket": self.socket,
            "TCPAddr": HOST,
            "TCPSocket": self.port,
            "StreamMaxLength": LONGEST_STREAM,
        }
        (folder / "clamd.conf").write_text("".join(f"{name} {value}\n" for name, value in settings.items()))
        with (log := folder / "log").open("w") as output:
            self._process = subprocess.Popen(
                ["clamd", "--config-file", folder / "clamd.conf"],
                # From 1.4 it wants a folder of certificates, which check only downloaded signatures.
                env=self._package.environment | {"CVD_CERTS_DIR": str(folder)},
                stdout=output,
                stderr=output,
            )
        try:
            wait_until(lambda: is_listening(self.port) or self._process.poll() is not None, log.read_text)
            if self._process.poll() is not None:
                raise RuntimeError(f"clamd did not start:\n{log.read_text()}")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()
