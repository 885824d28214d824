"""Trains models, draws blind samples of their changes to flores.dev, and scores the labels.

    python benchmarks/blind.py draw TRAINING [MODE ...]
    python benchmarks/blind.py score TRAINING

With --unknown, both take just the lower-case words that the stock pair leaves untranslated.

TRAINING is `built-in`, or the mode's recipe with the `witnesses` alone, with the `judge` too, or
with the judge and the `review`. In LEXSEL_WORK/blind/TRAINING, `draw` writes MODE.txt for a
labeller, with the instructions at its top, and a key that the labeller must not see. It skips a
mode that has those. `score` reads the labeller's MODE.labels.
"""

import argparse
import json
import random
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from math import nan
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
from common import WORK, table, trained
from judged import judged_changes, stay_false
from meaning import Trial
from texts import sides

from building.models import store_placement
from building.recipes import read_recipes
from building.scoring import compare
from lexsel_rbmt.apertium.modes import long_name
from lexsel_rbmt.apertium.pair.runner import unmarked

SAMPLE_SIZE = 100
# A word that is lost in one place may turn up this many words away.
MOVED_WORDS = 4
# The options of a recipe that each kind of training leaves out.
LEFT_OUT = {
    "witnesses": ["judge", "source_text", "corrections"],
    "judge": ["corrections"],
    "review": [],
}
INSTRUCTIONS = """\
Each item has a source (S), a reference (R) and a machine translation (T). One place in T is shown
in two versions, {A: ... | B: ...}, in random order. A word with * or @ is untranslated, and one
with # could not be inflected. Write a line for each item, such as `17 B A`, with:
1. its number;
2. the version that is better in that place: A, B, or = for neither. A right synonym is as good as
   the reference's word;
3. the version that would mislead a reader about what the source says: A, B, AB, or - for neither.
   An untranslated or clumsy word does not mislead.
"""


class Change(NamedTuple):
    """One place in the stock pair's line, and what the model has there."""

    line: int
    left: str
    stock: str
    ours: str
    right: str


def changes_of(line: int, stock: str, ours: str) -> Iterator[Change]:
    """Places that are one word apart are one change. So are the two places of a word that moves."""
    before, after = stock.split(), ours.split()
    places: list[list[int]] = []
    for kind, a, b, c, d in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        has_moved = kind in ("insert", "delete") or (places and _is_one_sided(*places[-1]))
        if kind != "equal" and places and a - places[-1][1] <= (MOVED_WORDS if has_moved else 1):
            places[-1][1::2] = b, d
        elif kind != "equal":
            places.append([a, b, c, d])
    for a, b, c, d in places:
        change = Change(line, *map(" ".join, (before[:a], before[a:b], after[c:d], before[b:])))
        if unmarked(change.stock) != unmarked(change.ours):
            yield change


def _is_one_sided(a: int, b: int, c: int, d: int) -> bool:
    return a == b or c == d


def unknown_words(text: str) -> int:
    """How many lower-case words it leaves untranslated."""
    return sum(word.islower() for word in re.findall(r"[*@](\w+)", text))


def model_of(training: str, mode: str) -> Path:
    if training not in LEFT_OUT:
        return Path(long_name(mode))
    recipe = read_recipes()[mode]
    options = recipe.options(recipe.corpora()) | dict.fromkeys(LEFT_OUT[training])
    store_placement(mode, path := trained(f"{mode}.{training}", **options))
    return path


def draw(folder: Path, mode: str, model: Path, unknown_only: bool = False) -> None:
    found = compare(mode, model, sides("flores.dev", mode), extend=True)
    rows = enumerate(zip(found.stock, found.ours, strict=True))
    changes = [change for line, (stock, ours) in rows for change in changes_of(line, stock, ours)]
    if unknown_only:
        changes = [x for x in changes if unknown_words(x.stock) > unknown_words(x.ours)]
    chance, items, letters = random.Random(f"{folder.name} {mode}"), [INSTRUCTIONS], []
    for number, change in enumerate(
        sample := chance.sample(changes, min(SAMPLE_SIZE, len(changes)))
    ):
        letters.append(chance.choice("AB"))
        first, second = (change.ours, change.stock)[:: 1 if letters[-1] == "A" else -1]
        items.append(
            f"{number}\tS: {found.sources[change.line]}\n\tR: {found.references[change.line]}\n"
            f"\tT: {change.left} {{A: {first} | B: {second}}} {change.right}"
        )
    (folder / "keys").mkdir(parents=True, exist_ok=True)
    rate = 1000 * len(changes) / len(found.stock)
    key = {"chrF": found.gain(), "rate": rate, "ours": letters, "changes": sample}
    before, after = (unknown_words(" ".join(lines)) for lines in (found.stock, found.ours))
    key |= {"translated": 1 - after / max(before, 1), "marks": found.new_marks()}
    key["false sentences"] = stay_false(mode, Trial(mode, model))
    if other := sides("wmt24pp", mode):
        key["wmt24pp"] = compare(mode, model, other, extend=True).gain()
    (folder / "keys" / f"{mode}.json").write_text(json.dumps(key), "utf-8")
    (folder / f"{mode}.txt").write_text("\n".join(items) + "\n", "utf-8")
    print(f"{mode}: {found.gain():+.2f} chrF, {rate:.0f} changes in 1,000 lines", flush=True)


def figures(labels: Path) -> dict[str, float]:
    key = json.loads((labels.parent / "keys" / f"{labels.stem}.json").read_text("utf-8"))
    given = {int(n): rest for n, *rest in map(str.split, labels.read_text("utf-8").splitlines())}
    rows = [(ours, *given[number]) for number, ours in enumerate(key["ours"])]
    better = mean(best == ours for ours, best, _ in rows)
    return {
        "Better, %": 100.0 * better,
        "Worse, %": 100.0 * mean(best not in (ours, "=") for ours, best, _ in rows),
        "False, %": 100.0 * mean(misleading == ours for ours, _, misleading in rows),
        "Better in 1,000 lines": better * key["rate"],
        "chrF gain": key["chrF"],
        "On wmt24pp": key.get("wmt24pp", nan),
        "Unknown words translated, %": 100.0 * key["translated"],
        "New `#`": key["marks"],
        "Known false sentences": len(key["false sentences"]),
        "Still false": sum(key["false sentences"]),
    }


def score(folder: Path) -> None:
    found = {path.stem: figures(path) for path in sorted(folder.glob("*.labels"))}
    if not found:
        raise SystemExit(f"{folder} has no labels.")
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
        for mode in args.modes or dict.fromkeys(row["mode"] for row in judged_changes()):
            if not (folder / f"{mode}.txt").exists():
                draw(folder, mode, model_of(args.training, mode), args.unknown)
