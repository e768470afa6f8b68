"""Send numbered mail through Postfix and the proxy while parts of the site fail, and account for every letter."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from tests.faults.rig import SET_UPS, Rig
from tests.faults.run import faults_of, run

parser = argparse.ArgumentParser(prog="python -m tests.faults", description=__doc__)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--seconds", type=float, default=120, help="of faults for each set-up (default 120)")
parser.add_argument("--set-up", choices=SET_UPS, help="by default, one after the other")
parser.add_argument("--broker", choices=("redis", "rabbitmq"), default="redis", help="of the postgresql set-up")
parser.add_argument("--fault", action="append", choices=sorted({*faults_of("sqlite"), *faults_of("postgresql")}))
options = parser.parse_args()
sys.stdout.reconfigure(line_buffering=True)

plans = {each: [name for name in faults_of(each) if name in (options.fault or [name])] for each in SET_UPS}
if not (plans := {each: names for each, names in plans.items() if names and options.set_up in (None, each)}):
    parser.error(f"the {options.set_up} set-up has none of these faults")
failed = False
for set_up, names in plans.items():
    folder = Path(tempfile.mkdtemp(prefix="gatepost-faults-"))
    with Rig(set_up, folder, options.broker) as rig:
        print(f"{set_up}, seed {options.seed}, {'a tmpfs' if rig.disk.mounted else 'a limit on file size'} as the disk")
        result = run(rig, options.seed, options.seconds, names)
    print(", ".join(f"{name}: {n}" for name, n in {"faults": result.faults.total(), **result.figures}.items()))
    if result.problems:
        failed = True
        print(*result.problems[:30], f"{len(result.problems)} problems. The logs are in {folder}", sep="\n")
    else:
        print("Every letter is accounted for.")
        shutil.rmtree(folder)
sys.exit(failed)
