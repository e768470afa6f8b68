"""Loopback ports that no other test process will pick."""

import fcntl
import itertools
import os
import socket
import tempfile
import time
from pathlib import Path

HOST = "127.0.0.1"

# Below the kernel's ephemeral range, so no outgoing connection takes a port before its server binds it.
_candidates = itertools.cycle(range(20000, 32000))
# Byte N of this file stands for port N. A process holds its locks until it ends.
_claims = os.open(
    Path(tempfile.gettempdir()) / f"gatepost-ports-{os.getuid()}", os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600
)


def free_port():
    for port in itertools.islice(_candidates, 12000):
        try:
            fcntl.lockf(_claims, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, port)
            with socket.socket() as probe:
                probe.bind((HOST, port))
        except OSError:
            continue
        return port
    raise RuntimeError("no loopback port is free")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def wait_until(condition, failure, timeout=30):
    """Poll until `condition()` is true and return its value. `failure()` describes a time-out."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(failure())
        time.sleep(0.02)
    return value
