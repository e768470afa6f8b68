"""Compare Gatepost with rspamd in one run. Fails if Gatepost misses a target of docs/performance.md."""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

from tests.bench import large, report
from tests.bench.clients import by_milter, by_smtp, replay_tool
from tests.bench.meter import Meter
from tests.bench.peer import Rspamd
from tests.support import corpus
from tests.support.debian import Unavailable
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost
from tests.support.sink import Sink

SITE = {"hostname": "mx.example.org", "domains": ["example.org"], "workers": 2}
TURNS = 4
LARGE_SECONDS = 2


def progress(text):
    print(text, file=sys.stderr, flush=True)


def read(name, folder, every):
    messages = [path.read_bytes() for path in corpus.unpack(name, folder, every)]
    random.Random(0).shuffle(messages)
    return messages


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
    return milter, proxy, peer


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
        milter, proxy, peer = compare(Path(folder), every)
        print(f"\n{report.machine(load)}\n\n{report.corpus_table(milter, proxy, peer)}\n", flush=True)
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
