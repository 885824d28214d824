"""Trains models, draws blind samples of their changes to flores.dev, and scores the labels.

    python benchmarks/blind.py draw TRAINING [MODE ...]
    python benchmarks/blind.py score TRAINING

With --unknown, both take just the lower-case words that the stock pair leaves untranslated.

TRAINING is `built-in`, or the mode's recipe with the `witnesses` alone, with the `judge` too, or
with the judge and the `review`. In LEXSEL_WORK/blind/TRAINING, `draw` writes MODE.txt for a
labeller, with the instructions at its top, and a key that the labeller must not see. Without a
MODE it skips those that it has drawn. `score` reads the labeller's MODE.labels.
"""

import argparse
import json
import re
from math import nan
from pathlib import Path

import numpy as np
from common import WORK, table, trained
from judged import judged_changes, stay_false
from texts import sides

from building.blind_sample import Change, Labels, all_changes, sample_of
from building.corpora import write_lines
from building.meaning import Trial
from building.models import store_placement
from building.recipes import read_recipes
from building.scoring import compare
from lexsel_rbmt.apertium.modes import long_name

# The options of a recipe that each kind of training leaves out.
LEFT_OUT = {
    "witnesses": ["judge", "source_text", "corrections"],
    "judge": ["corrections"],
    "review": [],
}


def unknown_words(text: str) -> int:
    """How many lower-case words it leaves untranslated."""
    return sum(word.islower() for word in re.findall(r"[*@](\w+)", text))


def model_of(training: str, mode: str) -> Path:
    if training not in LEFT_OUT:
        return Path(long_name(mode))
    recipe = read_recipes()[mode]
    options = recipe.options(recipe.corpora()) | dict.fromkeys(LEFT_OUT[training])
    store_placement(recipe, path := trained(f"{mode}.{training}", **options))
    return path


def drawn_path(folder: Path, mode: str) -> Path:
    return folder / "keys" / f"{mode}.drawn"


def draw(folder: Path, mode: str, model: Path, unknown_only: bool = False) -> None:
    found = compare(mode, model, sides("flores.dev", mode), extend=True)
    changes = all_changes(found)
    if unknown_only:
        changes = [x for x in changes if unknown_words(x.stock) > unknown_words(x.ours)]
    Labels(folder, mode).verdicts(sample := sample_of(changes))
    rate = 1000 * len(changes) / len(found.stock)
    drawn = {"chrF": found.gain(), "rate": rate, "sample": sample}
    before, after = (unknown_words(" ".join(lines)) for lines in (found.stock, found.ours))
    drawn |= {"translated": 1 - after / max(before, 1), "marks": found.new_marks()}
    drawn["false sentences"] = stay_false(mode, Trial(mode, model))
    if other := sides("wmt24pp", mode):
        drawn["wmt24pp"] = compare(mode, model, other, extend=True).gain()
    write_lines(drawn_path(folder, mode), [json.dumps(drawn)])
    print(f"{mode}: {found.gain():+.2f} chrF, {rate:.0f} changes in 1,000 lines", flush=True)


def figures(folder: Path, mode: str) -> dict[str, float]:
    drawn, labels = json.loads(drawn_path(folder, mode).read_bytes()), Labels(folder, mode)
    if not (verdicts := labels.verdicts([Change(*each) for each in drawn["sample"]])):
        raise SystemExit(f"{labels.questions} has items with no label in {labels.answers.name}.")
    better, worse, false = np.mean(verdicts, axis=0).tolist()
    return {
        "Better, %": 100 * better,
        "Worse, %": 100 * worse,
        "False, %": 100 * false,
        "Better in 1,000 lines": better * drawn["rate"],
        "chrF gain": drawn["chrF"],
        "On wmt24pp": drawn.get("wmt24pp", nan),
        "Unknown words translated, %": 100.0 * drawn["translated"],
        "New `#`": drawn["marks"],
        "Known false sentences": len(drawn["false sentences"]),
        "Still false": sum(drawn["false sentences"]),
    }


def score(folder: Path) -> None:
    found = {x.stem: figures(folder, x.stem) for x in sorted(folder.glob("keys/*.drawn"))}
    if not found:
        raise SystemExit(f"{folder} has no sample. Draw one first.")
    rows = {mode: list(own.values()) for mode, own in found.items()}
    rows["Mean"] = np.nanmean(list(rows.values()), axis=0).tolist()
    table(["Mode", *next(iter(found.values()))], ([mode, *row] for mode, row in rows.items()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("action", choices=["draw", "score"])
    parser.add_argument("training", choices=["built-in", *LEFT_OUT])
    parser.add_argument("modes", nargs="*")
    parser.add_argument("--unknown", action="store_true")
    args = parser.parse_intermixed_args()
    folder = WORK / "blind" / (args.training + ".unknown" * args.unknown)
    if args.action == "score":
        score(folder)
    else:
        judged = dict.fromkeys(row["mode"] for row in judged_changes())
        for mode in args.modes or [x for x in judged if not drawn_path(folder, x).exists()]:
            draw(folder, mode, model_of(args.training, mode), args.unknown)
