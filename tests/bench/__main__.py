"""Compare Gatepost with rspamd in one run. Fails if Gatepost misses a target of docs/performance.md."""

import argparse
import os
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from tests.bench import large, report
from tests.bench.clients import by_milter, by_smtp, replay_tool
from tests.bench.meter import Meter
from tests.bench.peer import Rspamd
from tests.bench.site import SITE, read
from tests.support.debian import Unavailable
from tests.support.ports import HOST, free_port
from tests.support.postfix import Postfix
from tests.support.service import Gatepost
from tests.support.sink import Sink

TURNS = 4
LARGE_SECONDS = 2
AIM = 1.5  # times rspamd's messages for each CPU second


def progress(text):
    print(text, file=sys.stderr, flush=True)


def compare(folder, every):
    # Other mail for the warm-up, so that no filter has seen a measured message before.
    messages, warm_up = read("dayone", folder, every), read("site", folder, 8)
    milter_port, proxy_port = free_port(), free_port()
    progress("Starting rspamd, which first compiles its rules...")
    with Rspamd() as rspamd, Sink() as sink:
        site = SITE | {"dns": {"nameservers": [rspamd.nameserver]}}
        milter_door = {"milter": {"listen": f"{HOST}:{milter_port}"}}
        proxy_door = {"proxy": {"listen": f"{HOST}:{proxy_port}", "upstream": sink.address}}
        # One Gatepost at a time: two would share their libraries' pages, and each would look smaller.
        with Gatepost(folder / "milter", site | milter_door) as gatepost:
            milter = Meter("Gatepost, milter", partial(by_milter, (HOST, milter_port)), [gatepost.pid])
            peer = Meter(f"rspamd {rspamd.version}, milter", partial(by_milter, rspamd.address), rspamd.pids)
            take_turns([milter, peer], warm_up, messages)
        with Gatepost(folder / "proxy", site | proxy_door) as gatepost:
            proxy = Meter("Gatepost, SMTP proxy", partial(by_smtp, (HOST, proxy_port)), [gatepost.pid])
            take_turns([proxy], warm_up, messages)
        with Gatepost(folder / "postfix", site | milter_door) as gatepost:
            filters = {
                "No filter": (None, []),
                "Gatepost": (f"{HOST}:{milter_port}", [gatepost.pid]),
                "rspamd": ("{}:{}".format(*rspamd.address), rspamd.pids),
            }
            paths = through_postfix(sink, filters, warm_up, messages[::2])
    return milter, proxy, peer, paths


def through_postfix(sink, filters, warm_up, messages):
    """From the sender's connection to the next hop. Postfix's processes count with the filter's."""
    with ExitStack() as stack:
        meters = []
        for name, (address, pids) in filters.items():
            postfix = stack.enter_context(Postfix(sink, milter=address))
            send = partial(by_smtp, (HOST, postfix.port), naming="XCLIENT")
            meters.append(Meter(name, send, [postfix.pid, *pids], postfix.wait_until_idle))
        take_turns(meters, warm_up, messages)
    return meters


def take_turns(meters, warm_up, messages):
    """In turns, so that a busy spell on the machine falls on each filter alike."""
    progress(f"Replaying {len(messages):,} messages: {'; '.join(meter.name for meter in meters)}...")
    for meter in meters:
        meter.warm_up(warm_up)
    for turn in range(TURNS):
        for meter in meters:
            meter.measure(messages[turn::TURNS])


def faults(milter, proxy, peer, large_figures):
    """A filter that gives up on a message is quick, so speed counts only if all were judged."""
    for meter in milter, proxy:
        if others := Counter(outcome.action for outcome in meter.outcomes if outcome.action != "accept"):
            yield f"{meter.name} did not accept every message: {dict(others)}."
    if unmarked := sum("X-Gatepost-Verdict" not in outcome.headers for outcome in milter.outcomes):
        yield f"Gatepost gave no verdict on {unmarked} messages."
    if deferred := sum(outcome.action == "tempfail" for outcome in peer.outcomes):
        yield f"rspamd deferred {deferred} messages."
    if milter.cpu_ms >= peer.cpu_ms:
        yield "Gatepost takes more CPU time a message than rspamd."
    if peer.cpu_ms < AIM * milter.cpu_ms:
        yield f"Gatepost handles less than {AIM} times rspamd's messages for each CPU second."
    if milter.rate < peer.rate:
        yield "Gatepost's rate is under rspamd's."
    if milter.latency_ms(99) > peer.latency_ms(99):
        yield "Gatepost's p99 is over rspamd's."
    if milter.megabytes > peer.megabytes:
        yield "Gatepost takes more memory than rspamd."
    for figures in large_figures:
        if figures.seconds >= LARGE_SECONDS:
            yield f"The large message took {figures.seconds:.2f} s through the {figures.door}."


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.bench", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="replay only every Nth message")
    every = parser.parse_args().every
    load = os.getloadavg()[0]
    replay_tool()  # loaded before any thread needs it
    with tempfile.TemporaryDirectory(prefix="gatepost-bench-") as folder:
        milter, proxy, peer, paths = compare(Path(folder), every)
        print(f"\n{report.machine(load)}\n\n{report.corpus_table(milter, proxy, peer)}\n", flush=True)
        print(report.postfix_table(paths), end="\n\n", flush=True)
        large_figures = large.measure(Path(folder), SITE)
        print(report.large_table(large_figures), end="\n\n")
    skipped = Counter(outcome.headers.get("X-Gatepost-Skipped") for outcome in milter.outcomes)
    for checks, count in skipped.items():
        if checks:
            print(f"Gatepost skipped {checks} on {count} messages.")
    print(f"Gatepost handles {peer.cpu_ms / milter.cpu_ms:.2f} times rspamd's messages for each CPU second.")
    return "\n".join(faults(milter, proxy, peer, large_figures)) or None


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Unavailable as error:
        sys.exit(str(error))
