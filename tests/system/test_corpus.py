"""Real mail through real Postfix: a sample by default, and all of it under `make test-corpus`."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import corpus
from tests.system.messages import longest_header, split, unmarked, values
from tests.system.site import MILTERS

EVERY = int(os.environ.get("GATEPOST_CORPUS_EVERY", "25"))
# Once any milter is set, Postfix itself shortens a longer header, even while that milter is down.
POSTFIX_CUT = 60_000


@pytest.fixture(scope="session")
def sent(tmp_path_factory):
    """Each message under a recipient that names its file, so that a failure need not quote it."""
    paths = corpus.unpack("dayone", tmp_path_factory.mktemp("corpus"), EVERY)
    sent = {f"{path.parent.name}.{path.stem}@example.org": corpus.on_the_wire(path.read_bytes()) for path in paths}
    assert len(sent) == len(paths) > 0
    return sent


def test_each_message_is_delivered_once_marked_and_intact(site, sent):
    with ThreadPoolExecutor(4) as pool:
        replies = dict(zip(sent, pool.map(lambda to: site.send(sent[to], [to]), sent), strict=True))
    arrived = [(to, got.data) for got in site.delivered() for to in got.recipients]

    assert {to: reply for to, reply in replies.items() if not reply.startswith("250")} == {}
    assert Counter(to for to, _ in arrived) == Counter(sent.keys())
    assert [to for to, data in arrived if len(values(data, "X-Gatepost-Verdict")) != 1] == []
    assert [to for to, data in arrived if split(data)[1] != split(sent[to])[1]] == []
    changed = [to for to, data in arrived if unmarked(data) != unmarked(sent[to])]
    assert [to for to in changed if not (site.door in MILTERS and longest_header(sent[to]) > POSTFIX_CUT)] == []
