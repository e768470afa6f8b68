"""Many large messages at once at each door of one worker: what is answered, and how much memory that takes."""

import argparse
import re
import resource
import tempfile
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.faults.clients import CLIENTS, PIECE, connect, doors
from tests.support.mail import SITE
from tests.support.ports import free_port
from tests.support.service import Gatepost
from tests.support.sink import Sink


def megabytes(pid, name):
    return int(re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) // 1024


def flood(door, connections, pieces, folder):
    ports, ordinary = {each: free_port() for each in ("milter", "proxy", "spamd")}, Counter()
    everyone_in = threading.Barrier(connections, timeout=120)

    def send_large(_):
        with connect(door, ports) as client:
            client.socket.settimeout(900)
            client.begin()
            everyone_in.wait()
            try:
                for _ in range(pieces):
                    client.send(PIECE)
                return client.end()
            except OSError:
                return "hung up"

    with Sink() as sink, ThreadPoolExecutor(connections) as pool:
        settings = SITE | doors(sink, ports) | {"workers": 1, "limits": {"connections": connections + 10}}
        settings["spamd"]["timeout"] = 900
        with Gatepost(folder, settings) as gatepost:
            worker = Path(f"/proc/{gatepost.pid}/task/{gatepost.pid}/children").read_text().split()[0]
            before, large = megabytes(worker, "VmRSS"), [pool.submit(send_large, n) for n in range(connections)]
            while not all(each.done() for each in large):
                with connect(door, ports) as client:
                    ordinary[client.message()] += 1
                threading.Event().wait(0.2)
            answers, peak = Counter(each.result() for each in large), megabytes(worker, "VmHWM")
    print(f"{door:7} {before} MB before, {peak} MB at most; large {dict(answers)}; ordinary {dict(ordinary)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.faults.flood", description=__doc__)
    parser.add_argument("--connections", type=int, default=500)
    parser.add_argument("--megabytes", type=float, default=50)
    parser.add_argument("--door", action="append", choices=CLIENTS)
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(8192, most := resource.getrlimit(resource.RLIMIT_NOFILE)[1]), most))
    for name in options.door or CLIENTS:
        with tempfile.TemporaryDirectory(prefix="gatepost-flood-") as scratch:
            flood(name, options.connections, int(options.megabytes * 2**20 / len(PIECE)), scratch)
