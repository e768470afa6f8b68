import pytest

from tests.fuzz.kit import FINDS
from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_seeds_are_taken_and_hold_when_cut_short(name):
    target = TARGETS[name]
    assert any([target.run(seed) for seed in target.seeds])  # noqa: C419 (all must run)
    for seed in target.seeds:
        for end in range(0, len(seed), 3):
            target.run(seed[:end])


@pytest.mark.parametrize("find", sorted(FINDS.glob("*/*")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_what_the_fuzzer_found_stays_mended(find):
    TARGETS[find.parent.name].run(find.read_bytes())
