"""Fuzz each target with atheris, one after another. An input that breaks one is saved in tests/fuzz/finds."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def fuzz_here(name, flags):
    import atheris

    with atheris.instrument_imports(include=["gatepost", "h11"], enable_loader_override=False):
        from tests.fuzz.targets import TARGETS
    atheris.Setup([sys.argv[0], *flags], TARGETS[name].run)
    atheris.Fuzz()


def fuzz(target, seconds, seed):
    """In a process of its own, as libFuzzer ends it. Returns whether the target held."""
    from tests.fuzz.kit import FINDS

    with tempfile.TemporaryDirectory(prefix="gatepost-fuzz-") as corpus, tempfile.TemporaryDirectory() as broken:
        for number, data in enumerate((*target.seeds, *(each.read_bytes() for each in target.finds))):
            Path(corpus, str(number)).write_bytes(data)
        flags = [f"-max_total_time={seconds}", f"-seed={seed}", "-max_len=4096", "-timeout=20", "-print_final_stats=1"]
        command = [sys.executable, "-m", "tests.fuzz", "--here", target.name, *flags, f"-artifact_prefix={broken}/"]
        done = subprocess.run([*command, corpus], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
        runs = re.search(r"number_of_executed_units: (\d+)", done.stdout)
        print(f"{target.name:16} {int(runs[1]) if runs else 0:>10,} inputs  {'BROKEN' if done.returncode else 'held'}")
        if done.returncode:
            print(done.stdout.rpartition("=== Uncaught Python exception: ===")[2][-2500:])
        for path in Path(broken).iterdir():
            kept = FINDS / target.name / path.name[:16]
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_bytes(path.read_bytes())
            print(f"Saved as {kept}. Mend the fault, and name the file after it.")
    return not done.returncode


def main():
    from tests.fuzz.targets import TARGETS

    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"all, or some of: {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=int, default=40, help="for each target (default 40)")
    parser.add_argument("--seed", type=int, default=0, help="by default, a new one each time")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"{', '.join(sorted(unknown))}: the targets are {', '.join(TARGETS)}")
    if options.seconds < 1:
        parser.error("--seconds must be at least 1")
    sys.stdout.reconfigure(line_buffering=True)
    held = [fuzz(TARGETS[name], options.seconds, options.seed) for name in options.targets or TARGETS]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(fuzz_here(sys.argv[2], sys.argv[3:]) if sys.argv[1:2] == ["--here"] else main())
