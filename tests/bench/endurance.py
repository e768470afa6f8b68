"""python -m tests.bench.endurance: memory over 200,000 messages, each from a new client and a new domain."""

import asyncio
import sys
import tempfile
import time
from pathlib import Path

import uvloop

from tests.bench import report
from tests.bench.site import SITE, megabytes, read, with_pictures
from tests.bench.slow_dns import slow_dns
from tests.bench.stream import Stream
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost

STAGES, EACH = 10, 20_000
MOST_GROWTH = 1.05  # after the second stage, by when the caches are full


async def main(folder):
    stream, doors, rows, sizes = Stream(read("dayone", folder), new_senders=True), [(HOST, free_port())], [], []
    async with slow_dns(0) as dns:
        settings = SITE | {"dns": {"nameservers": [dns.address]}, "milter": {"listen": f"{HOST}:{doors[0][1]}"}}
        with Gatepost(folder, settings) as gatepost:
            # Or a decoder that first starts late in the run would look like growth.
            await Stream(with_pictures(64)).flat_out(doors, 64)
            for _ in range(STAGES):
                start = time.perf_counter()
                await stream.flat_out(doors, EACH)
                rate = EACH / (time.perf_counter() - start)
                await asyncio.sleep(2)  # for the last records
                sizes.append(megabytes([gatepost.pid]))
                rows.append((f"{stream.sent:,}", f"{sizes[-1]:.0f}", f"{rate:.0f}"))
                print(*rows[-1], file=sys.stderr)
    print(report.table(("messages", "MB", "messages a second"), rows))
    stored = sum(path.stat().st_size for path in folder.glob("state/*.sqlite"))
    print(f"\n{stream.unjudged} got no verdict. The database has {stored / stream.sent:,.0f} bytes for each.")
    return "Memory is not flat." if stream.unjudged or max(sizes[2:]) > MOST_GROWTH * sizes[1] else None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="gatepost-bench-") as name:
        sys.exit(uvloop.run(main(Path(name))))
