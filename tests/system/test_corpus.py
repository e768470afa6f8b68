"""Real mail through real Postfix: a sample by default, and all of it under `make test-corpus`."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import corpus
from tests.system.messages import unmarked, values
from tests.system.site import Site

EVERY = int(os.environ.get("GATEPOST_CORPUS_EVERY", "25"))


@pytest.mark.parametrize("door", ["asyncio-tcp", "libmilter-tcp", "proxy-filter", "proxy-in-front"])
def test_each_message_is_delivered_once_marked_and_intact(door, tmp_path):
    paths = corpus.unpack("dayone", tmp_path / "corpus", EVERY)
    # The recipient names the file, so that a failure says which message it was without quoting it.
    sent = {f"{path.parent.name}.{path.stem}@example.org": corpus.on_the_wire(path.read_bytes()) for path in paths}
    assert len(sent) == len(paths) > 0

    with Site(door, tmp_path / "gatepost") as site, ThreadPoolExecutor(4) as pool:
        replies = dict(zip(sent, pool.map(lambda to: site.send(sent[to], [to]), sent), strict=True))
        arrived = [(to, got.data) for got in site.delivered() for to in got.recipients]

    assert {to: reply for to, reply in replies.items() if not reply.startswith("250")} == {}
    assert Counter(to for to, _ in arrived) == Counter(sent.keys())
    assert [to for to, data in arrived if len(values(data, "X-Gatepost-Verdict")) != 1] == []
    assert [to for to, data in arrived if unmarked(data) != unmarked(sent[to])] == []
