"""A private RabbitMQ server. It, Erlang's distribution port and its own epmd listen on loopback alone."""

import contextlib
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from tests.support import debian
from tests.support.ports import HOST, free_port, is_listening, wait_until


class RabbitServer:
    """Like RedisServer, it comes back empty after `stop`."""

    def __init__(self):
        self._package = debian.need("rabbitmq-server")
        self.port, self.epmd_port, self.peer_port = free_port(), free_port(), free_port()
        self.password = secrets.token_hex(8)
        self.url = f"amqp://gatepost:{self.password}@{HOST}:{self.port}/%2F"
        self._processes = []

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._folder = Path(tempfile.mkdtemp(prefix="gatepost-rabbitmq-"))
        environment, log = self._set_up(), self._folder / "output"
        [script] = self._package.root.glob("usr/lib/rabbitmq/lib/*/sbin/rabbitmq-server")

        def run(command, port):
            with log.open("ab") as output:
                options = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output, "start_new_session": True}
                self._processes.append(process := subprocess.Popen(command, env=environment, **options))
            wait_until(lambda: is_listening(port) or process.poll() is not None, log.read_text, 180)
            assert process.poll() is None, log.read_text()

        try:
            run([f"{environment['BINDIR']}/epmd"], self.epmd_port)  # or Erlang would leave a daemon behind
            run([script], self.port)
        except BaseException:
            self.stop()
            raise

    def stop(self):
        while self._processes:
            process = self._processes.pop()
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # the group is ours alone
            process.wait()
        wait_until(lambda: not is_listening(self.port), lambda: "RabbitMQ did not stop")
        shutil.rmtree(self._folder, ignore_errors=True)

    def _set_up(self):
        folder, erlang = self._folder, self._package.root / "usr/lib/erlang"
        erlang = erlang if (erlang / "bin/erl").exists() else Path("/usr/lib/erlang")
        [programs] = erlang.glob("erts-*/bin")
        (folder / "erl").symlink_to(programs / "erlexec")  # Debian's script knows only /usr/lib/erlang
        (folder / "inetrc").write_text('{lookup, [file]}.\n{host, {127,0,0,1}, ["localhost"]}.\n')  # no DNS
        (folder / "rabbitmq.conf").write_text(
            f"listeners.tcp.1 = {HOST}:{self.port}\ndefault_user = gatepost\ndefault_pass = {self.password}\n"
            "cluster_name = test\n"
        )
        environment = self._package.environment
        return environment | {
            "PATH": f"{folder}:{environment['PATH']}",
            "HOME": str(folder),
            "SYS_PREFIX": str(folder),
            "ROOTDIR": str(erlang),
            "BINDIR": str(programs),
            "EMU": "beam",
            "PROGNAME": "erl",
            "ERL_INETRC": str(folder / "inetrc"),
            "ERL_CRASH_DUMP_SECONDS": "0",
            "ERL_EPMD_ADDRESS": HOST,
            "ERL_EPMD_PORT": str(self.epmd_port),
            "ERL_FLAGS": "-kernel inet_dist_use_interface {127,0,0,1}",
            "RABBITMQ_NODENAME": "rabbit@localhost",
            "RABBITMQ_DIST_PORT": str(self.peer_port),
            "RABBITMQ_SERVER_ERL_ARGS": "+S 1 +SDio 2 +sbwt none +sbwtdcpu none +sbwtdio none",
            "RABBITMQ_CONF_ENV_FILE": str(folder / "none"),
            "RABBITMQ_CONFIG_FILE": str(folder / "rabbitmq.conf"),
            "RABBITMQ_ADVANCED_CONFIG_FILE": str(folder / "none.config"),
            "RABBITMQ_ENABLED_PLUGINS_FILE": str(folder / "plugins"),
            "RABBITMQ_MNESIA_BASE": str(folder / "data"),
            "RABBITMQ_LOG_BASE": str(folder / "log"),
        }
