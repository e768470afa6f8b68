"""python -m tests.bench.load: 400 messages a second for a minute, while DNS takes 100 ms to answer."""

import sys
import tempfile
from pathlib import Path

import uvloop

from tests.bench import report
from tests.bench.site import SITE, cpu_seconds, read
from tests.bench.slow_dns import slow_dns
from tests.bench.stream import Stream
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost

RATES, SECONDS, DNS_DELAY, TARGET_MS = (116, 400), 60, 0.1, 500


async def main(folder):
    stream, doors, rows = Stream(read("dayone", folder)), [(HOST, free_port())], []
    async with slow_dns(DNS_DELAY) as dns:
        settings = SITE | {"dns": {"nameservers": [dns.address]}, "milter": {"listen": f"{HOST}:{doors[0][1]}"}}
        with Gatepost(folder, settings) as gatepost:
            await stream.flat_out(doors, 1000)
            for rate in RATES:
                cpu, queries = cpu_seconds([gatepost.pid]), dns.queries
                waits = await stream.at_rate(doors, rate, SECONDS)
                cpu, queries = cpu_seconds([gatepost.pid]) - cpu, dns.queries - queries
                middle, slow, slowest = (waits[(len(waits) - 1) * each // 100] * 1000 for each in (50, 99, 100))
                figures = (f"{each:.0f}" for each in (rate, middle, slow, slowest))
                rows.append((*figures, f"{cpu * 1000 / len(waits):.2f}", f"{queries / len(waits):.1f}"))
    heading = "messages a second", "p50 ms", "p99 ms", "slowest ms", "CPU ms a message", "DNS queries a message"
    print(report.table(heading, rows))
    print(f"\nOf {stream.sent:,} messages, {stream.unjudged} got no verdict, and {stream.degraded} skipped a check.")
    return "The peak is not held." if stream.unjudged or slow >= TARGET_MS else None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="gatepost-bench-") as name:
        sys.exit(uvloop.run(main(Path(name))))
