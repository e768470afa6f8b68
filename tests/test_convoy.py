import asyncio
from concurrent.futures import Future

import pytest

from gatepost.convoy import Convoy, taken

NEVER = 3600  # seconds of patience


def steps(name, trail, needed=None):
    trail.append(f"{name}1")
    yield needed
    trail.append(f"{name}2")
    return name


def run(work):
    return asyncio.run(asyncio.wait_for(work(), 60))


def test_an_idle_worker_waits_for_nobody_and_takes_each_step_together():
    async def work():
        convoy = Convoy(NEVER)
        return await asyncio.gather(*(convoy.join(steps(name, trail)) for name in "ab"))

    trail = []
    assert run(work) == ["a", "b"]
    assert trail == ["a1", "b1", "a2", "b2"]


@pytest.mark.parametrize(("patience", "names"), [(NEVER, "abcd"), (NEVER, "abcdefghij"), (0.01, "a")])
def test_a_busy_worker_leaves_with_enough_or_when_its_patience_ends(monkeypatch, patience, names):
    async def work():
        convoy = Convoy(patience)
        await convoy.join(steps("first", []))
        return await asyncio.gather(*(convoy.join(steps(name, [])) for name in names))

    monkeypatch.setattr("gatepost.convoy._BUSY", NEVER)
    assert run(work) == list(names)


def test_one_that_fails_or_waits_or_is_cancelled_holds_up_no_other():
    def failing():
        yield None
        raise ValueError("broken")

    async def work():
        convoy, needed = Convoy(0), Future()
        broken, waiting, cancelled = map(convoy.join, (failing(), steps("w", trail, needed), steps("c", trail)))
        cancelled.cancel()
        assert await convoy.join(steps("a", trail)) == "a"
        assert str(broken.exception()) == "broken"
        needed.set_result(None)
        return await waiting

    trail = []
    assert run(work) == "w"
    assert trail == ["w1", "a1", "a2", "w2"]


@pytest.mark.parametrize("size", [1, 2**17, 2**20])
def test_a_message_of_any_size_takes_all_its_steps(size):
    async def work():
        return await taken(steps("a", trail), size, Convoy(0))

    trail = []
    assert (run(work), trail) == ("a", ["a1", "a2"])
