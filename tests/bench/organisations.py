"""The memory of a host with many organisations, and the wait for each one's first message.

python -m tests.bench.organisations [COUNT]
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from gatepost.settings.loading import load_config
from tests.bench.site import cpu_once_idle, megabytes
from tests.support.dns import DnsServer, TableResolver
from tests.support.milter import MilterClient, content, greeting, offer, opening
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost

HEADERS = [(b"From", b" Ann <ann@shop.example>"), (b"Subject", b" Thursday"), (b"Message-ID", b" <1@shop.example>")]
BODY = b"The van can be with you by ten on Thursday. Is the side gate still the best way in?\r\n" * 10


def milliseconds(port, recipient):
    with MilterClient(port) as client:
        client.ask(offer())
        start = time.perf_counter()
        client.ask(greeting() + opening(to=[recipient.encode()]))
        assert client.ask(content(HEADERS, BODY))[-1][0] == b"c"
        return (time.perf_counter() - start) * 1000


def measure(count, messages, nameserver):
    """With one worker, so that each organisation's first message is the one that makes its engine."""
    port, domains = free_port(), [f"customer{number}.example" for number in range(count)]
    settings = {"domains": ["example.org"], "workers": 1, "relay": f"{HOST}:{free_port()}"}
    settings |= {"milter": {"listen": f"{HOST}:{port}"}, "dns": {"nameservers": [nameserver]}}
    settings |= {"organisations": {each.partition(".")[0]: {"domains": [each]} for each in domains}}
    recipients = [f"bob@{each}" for each in domains] or ["bob@example.org"] * messages
    with tempfile.TemporaryDirectory() as folder, Gatepost(Path(folder), settings) as gatepost:
        load_config(gatepost.config)
        start = time.process_time()
        load_config(gatepost.config)
        reading = time.process_time() - start
        for _ in range(20):
            milliseconds(port, "bob@example.org")
        before, idle = cpu_once_idle([gatepost.pid]), megabytes([gatepost.pid])
        first = [milliseconds(port, each) for each in recipients]
        between = cpu_once_idle([gatepost.pid])
        later = [milliseconds(port, each) for each in recipients]
        after, used = cpu_once_idle([gatepost.pid]), megabytes([gatepost.pid])
        assert all(f"organisation={name} " in gatepost.log() for name in settings["organisations"])
    print(f"{count} organisations: settings read in {reading * 1000:.0f} ms; {idle:.0f} MB, then {used:.0f} MB")
    for name, waits, cpu in (("first", first, between - before), ("later", later, after - between)):
        middle, each = statistics.median(waits), cpu * 1000 / len(waits)
        print(f"  {name} message: median {middle:.1f} ms, longest {max(waits):.1f} ms, CPU {each:.1f} ms")


def main():
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    with DnsServer(TableResolver()) as dns:
        for each in (0, count):
            measure(each, count, dns.address)


if __name__ == "__main__":
    main()
