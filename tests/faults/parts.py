"""Parts of a site that can be made to fail."""

import contextlib
import os
import resource
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from tests.support.dns import DnsServer
from tests.support.service import Gatepost
from tests.support.sink import DROP, OK, Sink


class Service(Gatepost):
    """Started again whenever it ends, as contrib/systemd has it, but sooner. All its runs share one log."""

    def __init__(self, folder, settings, command, temporary):
        super().__init__(folder, settings, command)
        self.starts, self._stopping = 0, threading.Event()
        self._environment = os.environ | {"TMPDIR": str(temporary), "RUNTIME_DIRECTORY": str(self.folder)}
        self._keeper = threading.Thread(target=self._keep_running, daemon=True)

    def start(self):
        self._launch()
        try:
            self.wait_for_log(" info ready ", timeout=120)
        except BaseException:
            super().stop()
            raise
        self._keeper.start()

    def stop(self):
        self._stopping.set()
        self._keeper.join()
        return super().stop()

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)  # the group is ours alone

    def children(self):
        with contextlib.suppress(OSError):
            return [int(each) for each in Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()]
        return []

    def _launch(self):
        with self._log.open("ab") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, "start_new_session": True}
            command = [*self._command, "serve", "--config", self.config]
            self.process = subprocess.Popen(command, env=self._environment, **options)
        self.starts += 1

    def _keep_running(self):
        while not self._stopping.wait(0.5):
            if self.process.poll() is not None:
                self.kill()  # KillMode=mixed
                self._launch()


class NextHop(Sink):
    """Stalled, it takes a message only afterwards, when its client may have given up. Broken, it hangs up."""

    def __init__(self):
        super().__init__()
        self.stalled = self.broken = False
        self.hindered = 0

    @property
    def data_reply(self):
        self.hindered += self.stalled or self.broken
        while self.stalled:
            time.sleep(0.02)
        return DROP if self.broken else OK

    @data_reply.setter
    def data_reply(self, _):
        pass


class Nameserver(DnsServer):
    stalled, ignored = False, 0

    def reply(self, wire, over_udp):
        self.ignored += self.stalled
        return None if self.stalled else super().reply(wire, over_udp)


class Disk:
    """A small tmpfs of our own. Where we may not mount one, `full` stops the filter's files from growing instead."""

    def __enter__(self):
        self.path = Path(tempfile.mkdtemp(prefix="gatepost-disk-"))
        command = ["mount", "-t", "tmpfs", "-o", "size=256m", "gatepost-faults", self.path]
        with contextlib.suppress(FileNotFoundError):
            subprocess.run(command, capture_output=True)
        self.mounted = self.path.is_mount()
        return self

    def __exit__(self, *_):
        if self.mounted:
            subprocess.run(["umount", "--lazy", self.path], check=True)
        shutil.rmtree(self.path)

    @contextlib.contextmanager
    def full(self, service):
        """Yields a function that takes up any room that has come free."""
        if self.mounted:
            with tempfile.TemporaryFile(dir=self.path) as filler:
                yield lambda: self._fill(filler.fileno())
            return
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        try:
            yield lambda: _limit_files(service, (0, usual[1]))
        finally:
            _limit_files(service, usual)

    def _fill(self, filler):
        room = os.statvfs(self.path)
        with contextlib.suppress(OSError):  # none is left, or the filter has just taken some
            os.posix_fallocate(filler, os.fstat(filler).st_size, room.f_bavail * room.f_frsize)


def _limit_files(service, limits):
    for pid in service.children():
        with contextlib.suppress(ProcessLookupError):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
