"""python -m training FOLDER...: build data/starter.npz and data/points.json."""

import argparse
import json
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from gatepost.learn.starter import SHIPPED
from gatepost.policy.score import UNWANTED
from gatepost.policy.weights import FITTED
from training.examples import WRITTEN, Example, from_folder, written
from training.points import calibrate
from training.words import WordTrainer

_FOLDS = 10


def build(real: list[Example], output: Path) -> None:
    examples = [*real, *written()]
    trainer = WordTrainer(examples)
    folds = np.array(_folds(real) + [-1] * (len(examples) - len(real)))
    unseen = np.zeros((len(examples), 2))
    for fold in set(folds) - {-1}:
        unseen[folds == fold] = trainer.log_odds(trainer.fit(folds != fold))[folds == fold]
    calibration = calibrate(real, unseen[: len(real)])
    model = trainer.fit(np.full(len(examples), True))
    replace(model, biases=model.biases + np.array([*calibration.shifts, 0, 0, 0])).save(output / SHIPPED.name)
    (output / FITTED.name).write_text(json.dumps(calibration.points, indent=1) + "\n", encoding="utf-8")

    groups = [f"{'unwanted' if example.unwanted else 'ham'}/{example.origin}" for example in real]
    flagged = Counter(group for group, total in zip(groups, calibration.totals, strict=True) if total >= UNWANTED)
    print(f"Built from {len(real)} real and {len(examples) - len(real)} {WRITTEN} messages. Flagged when held out:")
    for group, count in sorted(Counter(groups).items()):
        print(f"  {group:<42}{flagged[group]:>6} of {count}")


def _folds(examples: list[Example]) -> list[int]:
    """Whole origins are held out. With too few of them, there is no choice but to hold out single messages."""
    origins = [origin for origin, _ in Counter(example.origin for example in examples).most_common()]
    if len(origins) < 4:
        return [at % _FOLDS for at in range(len(examples))]
    return [origins.index(example.origin) % _FOLDS for example in examples]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each with ham/ and any of spam/, phish/ and fraud/")
    parser.add_argument("--output", type=Path, default=SHIPPED.parent, help="by default, the package's data folder")
    arguments = parser.parse_args()
    real = [example for folder in arguments.folders for example in from_folder(folder)]
    if len({example.unwanted for example in real}) < 2:
        parser.error("the folders must hold mail under ham/, and under spam/, phish/ or fraud/")
    arguments.output.mkdir(parents=True, exist_ok=True)
    build(real, arguments.output)


if __name__ == "__main__":
    main()
