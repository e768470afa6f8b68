"""A private Redis server on loopback. It keeps nothing on disk, so a restart empties it."""

import subprocess
import tempfile

from tests.support import debian
from tests.support.ports import HOST, free_port, is_listening, wait_until


class RedisServer:
    def __init__(self):
        self._package = debian.need("redis-server")
        self.port = free_port()
        self.url = f"redis://{HOST}:{self.port}/0"
        self._process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def pid(self):
        return self._process.pid

    def start(self):
        self._folder = tempfile.TemporaryDirectory(prefix="gatepost-redis-")
        self._process = subprocess.Popen(
            ["redis-server", "--bind", HOST, "--port", str(self.port), "--save", "", "--loglevel", "warning"],
            cwd=self._folder.name,
            stdout=subprocess.DEVNULL,
            env=self._package.environment,
        )
        try:
            wait_until(lambda: is_listening(self.port), lambda: "Redis did not start")
        except BaseException:
            self.stop()
            raise

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait()
            self._folder.cleanup()
            self._process = None
