"""python -m tests.bench.cluster: two nodes and a job worker, on PostgreSQL and Redis, with DNS that takes 100 ms."""

import asyncio
import shutil
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import uvloop

from tests.bench import report
from tests.bench.site import SITE, cpu_seconds, megabytes, read
from tests.bench.slow_dns import slow_dns
from tests.bench.stream import Stream
from tests.support.ports import HOST, free_port
from tests.support.postgres import PostgresServer
from tests.support.redis import RedisServer
from tests.support.service import Gatepost
from tests.support.worker import Worker

AVERAGE, SECONDS, FLAT_OUT = 116, 60, 8000
SETTLING = 25  # seconds, for the records and their search index
STORED = "SELECT relname, pg_total_relation_size(oid) FROM pg_class WHERE relkind = 'r' AND relnamespace = 2200"


def start_nodes(stack, folder, shared, doors):
    nodes = []
    for number, (host, port) in enumerate(doors):
        listeners = {"milter": {"listen": f"{host}:{port}"}, "web": {"listen": f"{HOST}:{free_port()}"}}
        node = Gatepost(folder / f"node{number}", SITE | shared | listeners | {"workers": 1})
        if nodes:
            (node.folder / "state").mkdir()
            shutil.copy(nodes[0].folder / "state/secret.key", node.folder / "state")
        nodes.append(stack.enter_context(node))
    return nodes


async def measure(stream, doors, parts):
    """Each part's cost at the average rate, and the waits; then the most that the machine takes."""
    await stream.flat_out(doors, 1000)
    await asyncio.sleep(SETTLING)
    before = {name: cpu_seconds(pids) for name, pids in parts.items()}
    waits = await stream.at_rate(doors, AVERAGE, SECONDS)
    await asyncio.sleep(SETTLING)
    rows = [
        (name, f"{(cpu_seconds(pids) - before[name]) * 1000 / len(waits):.2f}", f"{megabytes(pids):.0f}")
        for name, pids in parts.items()
    ]
    print(report.table((f"At {AVERAGE} a second", "CPU ms a message", "MB"), rows))
    print(f"\np50 {waits[len(waits) // 2] * 1000:.0f} ms, p99 {waits[len(waits) * 99 // 100] * 1000:.0f} ms.")
    start = time.perf_counter()
    await stream.flat_out(doors, FLAT_OUT, connections=100)
    print(f"Flat out: {FLAT_OUT / (time.perf_counter() - start):.0f} messages a second.")
    await asyncio.sleep(SETTLING)


async def main(folder):
    stream, doors = Stream(read("dayone", folder)), [(HOST, free_port()), (HOST, free_port())]
    async with slow_dns(0.1) as dns:
        with ExitStack() as stack:
            postgres, redis = stack.enter_context(PostgresServer(durable=True)), stack.enter_context(RedisServer())
            shared = {"database": (url := postgres.fresh_database()), "redis": redis.url, "broker": redis.url}
            shared |= {"dns": {"nameservers": [dns.address]}, "rate_limits": {"client": {"messages": 10**6}}}
            nodes = start_nodes(stack, folder, shared, doors)
            worker = stack.enter_context(Worker(nodes[0].config, hasty=False))
            empty = dict(postgres.run(STORED, url))
            parts = {"Both nodes": [node.pid for node in nodes], "Job worker": [worker.process.pid]}
            await measure(stream, doors, parts | {"PostgreSQL": [postgres.pid], "Redis": [redis.pid]})
            [(recorded,)] = postgres.run("SELECT count(*) FROM records", url)
            grown = {name: (size - empty[name]) / recorded for name, size in postgres.run(STORED, url)}
    print(f"Of {stream.sent:,}, {recorded:,} were recorded, {stream.unjudged} unjudged, {stream.degraded} degraded.\n")
    rows = [(f"`{name}`", f"{size:,.0f}") for name, size in sorted(grown.items()) if size >= 10]
    print(report.table(("Table", "bytes a message"), rows))
    return "Not every message was judged and recorded." if stream.unjudged or recorded != stream.sent else None


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="gatepost-bench-") as name:
        sys.exit(uvloop.run(main(Path(name))))
