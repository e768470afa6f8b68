"""Each fault lasts while it is entered, and yields a function that says whether its effect has been seen."""

import contextlib
import os
import re
import signal
import time
from pathlib import Path

from tests.support.ports import is_listening
from tests.system.messages import values

FAULTS = {}  # name -> (function, the part that it spoils, set-ups)
_BOTH, _CLUSTER = ("sqlite", "postgresql"), ("postgresql",)


def fault(part, set_ups=_BOTH):
    def register(function):
        FAULTS[function.__name__] = (contextlib.contextmanager(function), part, set_ups)

    return register


def _logged(rig, text):
    start = len(rig.service.log())
    return lambda: text in rig.service.log()[start:]


def _answered(sender, pattern):
    start = time.monotonic()
    return lambda: any(re.search(pattern, reply) for _, reply in sender.replies(start))


def _marked(rig, check):
    start = len(rig.next_hop.messages)
    return lambda: any(check in "".join(values(m.data, "X-Gatepost-Skipped")) for m in rig.next_hop.messages[start:])


@contextlib.contextmanager
def _stopped(server):
    server.stop()
    try:
        yield lambda: not is_listening(server.port)
    finally:
        server.start()


@contextlib.contextmanager
def _frozen(server):
    process = server._processes[-1] if hasattr(server, "_processes") else server._process
    send = os.killpg if os.getpgid(process.pid) == process.pid else os.kill  # RabbitMQ has a group of its own
    send(process.pid, signal.SIGSTOP)
    try:
        yield lambda: Path(f"/proc/{process.pid}/stat").read_text().rpartition(") ")[2][0] == "T"
    finally:
        send(process.pid, signal.SIGCONT)


@fault("filter")
def kill_a_process(rig, sender, dice):
    seen = _logged(rig, "ended with status -9")
    os.kill(dice.choice(rig.service.children()), signal.SIGKILL)
    yield seen


@fault("filter")
def kill_every_child(rig, sender, dice):
    seen = _logged(rig, "a worker ended with status -9")
    for pid in rig.service.children():
        os.kill(pid, signal.SIGKILL)
    yield seen


@fault("filter")
def kill_the_filter(rig, sender, dice):
    seen, starts = _answered(sender, "^451"), rig.service.starts
    rig.service.kill()
    yield lambda: seen() and rig.service.starts > starts


@fault("filter")
def reload_good_settings(rig, sender, dice):
    seen = _logged(rig, "settings reloaded")
    changes = {
        "dns": rig.settings["dns"] | {"timeout": dice.uniform(0.4, 0.6)},
        "limits": {"parts": dice.randint(9, 99)},
    }
    rig.service.rewrite(rig.settings | changes)
    rig.service.signal(signal.SIGHUP)
    yield seen


@fault("filter")
def reload_bad_settings(rig, sender, dice):
    seen = _logged(rig, "the old settings stay in force")
    good = rig.service.config.read_bytes()
    spoilt = (good + b"actions: {reject: soon}\n", good + b"keywords: gone.yaml\n", good + b"\xff\0[", b"a: [\n")
    rig.service.config.write_bytes(dice.choice(spoilt))
    rig.service.signal(signal.SIGHUP)
    try:
        yield seen
    finally:
        rig.service.config.write_bytes(good)


@fault("redis")
def stop_redis(rig, sender, dice):
    with _stopped(rig.redis):
        yield _marked(rig, "shared_rate_limits")


@fault("redis")
def freeze_redis(rig, sender, dice):
    with _frozen(rig.redis):
        yield _marked(rig, "shared_rate_limits")


@fault("dns")
def stall_dns(rig, sender, dice):
    rig.dns.stalled = True
    try:
        yield _marked(rig, "spf")
    finally:
        rig.dns.stalled = False


@fault("next hop")
def stall_the_next_hop(rig, sender, dice):
    rig.next_hop.stalled = True
    try:
        yield _answered(sender, "4.4.1")
    finally:
        rig.next_hop.stalled = False


@fault("next hop")
def break_the_next_hop(rig, sender, dice):
    rig.next_hop.broken = True
    try:
        yield _answered(sender, "4.4.1")
    finally:
        rig.next_hop.broken = False


@fault("disk", ("sqlite",))
def fill_the_disk(rig, sender, dice):
    seen = _answered(sender, "The mail filter has a temporary problem")
    with rig.disk.full(rig.service) as fill:
        yield lambda: fill() or seen()


@fault("filter and disk", ("sqlite",))
def kill_on_a_full_disk(rig, sender, dice):
    """New workers must start, and pass the mail that needs no disk."""
    with rig.disk.full(rig.service) as fill:
        fill()
        with FAULTS["kill_every_child"][0](rig, sender, dice):
            seen = _answered(sender, "^250")
            yield lambda: (rig.disk.mounted and fill()) or seen()


@fault("database", _CLUSTER)
def stop_postgresql(rig, sender, dice):
    with _stopped(rig.postgres):
        yield _answered(sender, "The mail filter has a temporary problem")


@fault("database", _CLUSTER)
def crash_postgresql(rig, sender, dice):
    rig.postgres.kill()
    try:
        yield _answered(sender, "The mail filter has a temporary problem")
    finally:
        rig.postgres.start()


@fault("database", _CLUSTER)
def freeze_postgresql(rig, sender, dice):
    seen = _logged(rig, "is unavailable")
    rig.postgres.freeze()
    try:
        yield seen
    finally:
        rig.postgres.thaw()


@fault("broker", _CLUSTER)
def stop_the_broker(rig, sender, dice):
    with _stopped(rig.broker) as seen:
        yield seen


@fault("broker", _CLUSTER)
def freeze_the_broker(rig, sender, dice):
    with _frozen(rig.broker) as seen:
        yield seen


@fault("jobs", _CLUSTER)
def kill_the_job_worker(rig, sender, dice):
    rig.job_worker.kill()
    yield lambda: rig.job_worker.process.returncode == -signal.SIGKILL
    rig.job_worker.start()
