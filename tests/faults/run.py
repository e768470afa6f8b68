"""Send mail while the faults come in a seeded order, let the site recover, and check what became of each letter."""

import contextlib
import random
import time
from collections import Counter
from dataclasses import dataclass, field

from tests.faults.faults import FAULTS
from tests.faults.ledger import audit, number_of
from tests.faults.post import Sender
from tests.support.ports import wait_until
from tests.system.messages import values

_PATIENCE = 120  # seconds for anything that must happen
_DISPENSABLE = ("redis", "dns", "disk", "database", "broker", "jobs")  # ordinary mail needs none of these
_PROBES = 4  # on each route, so that both workers are very likely to get one


@dataclass
class Result:
    problems: list[str] = field(default_factory=list)
    faults: Counter = field(default_factory=Counter)
    figures: dict[str, int] = field(default_factory=dict)


def faults_of(set_up):
    return [name for name, (_, _, set_ups) in FAULTS.items() if set_up in set_ups]


def run(rig, seed, seconds=0, names=None):
    """Each fault once, briefly. Then, until the time is up, longer ones, often with a second on top."""
    dice, result, names = random.Random(seed), Result(), names or faults_of(rig.set_up)
    with Sender(seed, rig.ports, rig.records) as sender:
        deadline, plan = time.monotonic() + seconds, [((name,), 0.2) for name in dice.sample(names, len(names))]
        try:
            while plan or time.monotonic() < deadline:
                chosen, length = plan.pop() if plan else _harder(dice, names)
                print(time.strftime("  %X"), f"{' + '.join(chosen)}, for {length:.1f} s")
                _inflict(rig, sender, random.Random(dice.random()), chosen, length)
                result.faults.update(chosen)
            calm = time.monotonic()
            sender.finish(_PATIENCE)
            _recover(rig, sender)
            result.figures["seconds to recover"] = round(time.monotonic() - calm)
        except TimeoutError as error:
            result.problems.append(str(error))
            return result
    pending, complaint = rig.release_all()
    found = audit(sender.letters, rig.next_hop.messages, rig.relay.messages)
    result.problems += found.problems + [complaint] * bool(complaint)
    if "Traceback" in (log := rig.service.log()):
        result.problems.append(f"an unforeseen error: {log[log.index('Traceback') - 200 :][:5000]}")
    recorded = rig.recorded()
    result.figures |= {
        "letters": len(sender.letters),
        "held": sum(bool(each.held_for) for each in sender.letters),
        "retries": len(sender.attempts) - len(sender.letters),
        "duplicates": found.duplicates,
        "left pending": pending,
        "without a record": sum(f"Letter {each.number}" not in recorded for each in sender.letters),
    }
    return result


def _harder(dice, names):
    first, second = dice.choice(names), dice.choice(names)
    both = not set(FAULTS[first][1].split()) & set(FAULTS[second][1].split()) and dice.random() < 0.7
    # A signal needs a filter that is up, so that fault comes last.
    chosen = sorted((first, second), key=lambda name: "filter" in FAULTS[name][1]) if both else (first,)
    return chosen, dice.choice((0.5, 1, 2, 4, 4, 12))


def _inflict(rig, sender, dice, names, length):
    """The first fault must show its effect. It may hide that of the second."""
    start = time.monotonic()

    def routes_taking():
        return {route for route, reply in sender.replies(start) if reply.startswith("250")}

    def flowing():
        return len(routes_taking()) == len(rig.ports) and len(rig.service.children()) == 3 and rig.ready()

    wait_until(flowing, lambda: f"mail did not flow before {names[0]}: {sender.attempts[-6:]}", _PATIENCE)
    with contextlib.ExitStack() as stack:
        start = time.monotonic()
        first = stack.enter_context(FAULTS[names[0]][0](rig, sender, dice))
        wait_until(first, lambda: f"{names[0]} showed no effect", _PATIENCE)
        if length >= 1 and FAULTS[names[0]][1] in _DISPENSABLE:
            start = time.monotonic()
            wait_until(routes_taking, lambda: f"{names[0]} stopped all mail", _PATIENCE)
        effects = [first, *(stack.enter_context(FAULTS[name][0](rig, sender, dice)) for name in names[1:])]
        while time.monotonic() < start + length:
            time.sleep(0.1)
            for look in effects:
                look()  # which also keeps a disk full
        wait_until(lambda: len(sender.routes_tried(start)) == len(rig.ports), lambda: f"no mail met {names}", _PATIENCE)


def _recover(rig, sender):
    deadline = time.monotonic() + _PATIENCE

    def await_(condition, what):
        wait_until(condition, lambda: f"it did not recover: {what}", max(deadline - time.monotonic(), 1))

    def judged_in_full():
        probes[:] = [sender.new_letter(route, ordinary=True) for route in [*rig.ports] * _PROBES]
        for letter in probes:
            while not letter.settled and time.monotonic() < deadline:
                sender.attempt(letter)
        rig.postfix.wait_until_idle(_PATIENCE)
        arrived = [each for each in rig.next_hop.messages if (number_of(each) or 0) >= probes[0].number]
        return not any(values(each.data, "X-Gatepost-Skipped") for each in arrived) or time.sleep(0.5)

    probes = []
    await_(lambda: rig.ready() and len(rig.service.children()) == 3, "/readyz fails, or a process is missing")
    await_(judged_in_full, "checks are still skipped")
    subjects = {f"Letter {each.number}" for each in probes}
    await_(lambda: subjects <= rig.events, "jobs do not flow")
    await_(lambda: subjects <= rig.recorded(), "records are not written")
