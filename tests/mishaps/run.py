"""Draw many jobs of each procedure and count the outcomes: `make test-mishaps`.

python -m tests.mishaps.run [JOBS [FIRST_SEED]] [SCENE ...]. A job that fails is kept under build/mishaps/.
"""

import importlib
import shutil
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.mishaps.trial import Trial

SCENES = sorted(path.stem for path in Path(__file__).with_name("scenes").glob("*.py"))
KEPT = Path("build/mishaps")


def attempt(scene, seed, keep=None):
    module = importlib.import_module(f"tests.mishaps.scenes.{scene}")
    with TemporaryDirectory() as folder:
        trial = Trial(Path(folder), module.CASE, seed)
        module.draw(trial)
        outcome = trial.judge()
        if keep and outcome.kind in ("silent", "false"):
            shutil.copytree(folder, keep / f"{scene}-{seed}", dirs_exist_ok=True)
    return outcome, trial.sound, f"{scene} {seed} {outcome.kind} [{', '.join(trial.story)}]: {outcome.detail[:400]}"


def main(arguments):
    numbers = [int(each) for each in arguments if each.isdigit()]
    count, first = [*numbers, *(2000, 0)[len(numbers) :]]
    rows, failed = [], False
    with ProcessPoolExecutor() as pool:
        for scene in [each for each in arguments if not each.isdigit()] or SCENES:
            tried = list(pool.map(partial(attempt, scene, keep=KEPT), range(first, first + count), chunksize=10))
            print(*(told for outcome, _, told in tried if outcome.kind in ("silent", "false")), sep="\n", flush=True)
            kinds, sound = Counter(outcome.kind for outcome, _, _ in tried), sum(sound for _, sound, _ in tried)
            unsound = [count - sound, sum(each.kind == "right" and not s for each, s, _ in tried)]
            cells = [sound, kinds["false"], *unsound, kinds["flagged"], kinds["refused"], kinds["silent"]]
            rows.append(" | ".join(map(str, [scene, *cells])))
            failed |= bool(kinds["silent"]) or kinds["false"] >= sound / 100
    head = "Scene | Sound | False deviations | With a mishap | Right | Deviation | Refused | Silently wrong"
    print(*(f"| {row} |" for row in (head, *rows)), sep="\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
