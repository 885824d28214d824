"""Draws a blind sample of a model's changes to a text, and scores it once it is labelled.

    python benchmarks/blind.py draw FOLDER MODE [MODEL] [--text flores.dev] [--size 100]
    python benchmarks/blind.py score FOLDER

`draw` writes MODE.txt for the labeller, with the instructions at its top, and a key that the
labeller must not see. Without MODEL, it takes the built-in one. `score` reads each MODE.labels.
"""

import argparse
import json
import random
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from common import table
from texts import sides

from building.scoring import compare
from lexsel_rbmt.apertium.modes import long_name
from lexsel_rbmt.apertium.pair.runner import unmarked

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
    """Places that are one word apart are one change."""
    before, after = stock.split(), ours.split()
    places: list[list[int]] = []
    for kind, a, b, c, d in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if kind != "equal" and places and a - places[-1][1] <= 1:
            places[-1][1::2] = b, d
        elif kind != "equal":
            places.append([a, b, c, d])
    for a, b, c, d in places:
        change = Change(line, *map(" ".join, (before[:a], before[a:b], after[c:d], before[b:])))
        if unmarked(change.stock) != unmarked(change.ours):
            yield change


def draw(folder: Path, mode: str, model: Path, text: str, size: int) -> None:
    found = compare(mode, model, sides(text, mode), extend=True)
    rows = enumerate(zip(found.stock, found.ours, strict=True))
    changes = [change for line, (stock, ours) in rows for change in changes_of(line, stock, ours)]
    chance, items, letters = random.Random(f"{folder.name} {mode}"), [INSTRUCTIONS], []
    for number, change in enumerate(sample := chance.sample(changes, min(size, len(changes)))):
        letters.append(chance.choice("AB"))
        first, second = (change.ours, change.stock)[:: 1 if letters[-1] == "A" else -1]
        items.append(
            f"{number}\tS: {found.sources[change.line]}\n\tR: {found.references[change.line]}\n"
            f"\tT: {change.left} {{A: {first} | B: {second}}} {change.right}"
        )
    (folder / "keys").mkdir(parents=True, exist_ok=True)
    (folder / f"{mode}.txt").write_text("\n".join(items) + "\n", "utf-8")
    rate = 1000 * len(changes) / len(found.stock)
    key = {"chrF": found.gain(), "rate": rate, "ours": letters, "changes": sample}
    (folder / "keys" / f"{mode}.json").write_text(json.dumps(key), "utf-8")
    print(f"{mode}: {found.gain():+.2f} chrF, {rate:.0f} changes in 1,000 lines", flush=True)


def figures(labels: Path) -> Sequence[float]:
    """Percentages better, worse and false; better changes in 1,000 lines; and the gain in chrF."""
    key = json.loads((labels.parent / "keys" / f"{labels.stem}.json").read_text("utf-8"))
    given = {int(n): rest for n, *rest in map(str.split, labels.read_text("utf-8").splitlines())}
    rows = [(ours, *given[number]) for number, ours in enumerate(key["ours"])]
    better = mean(best == ours for ours, best, _ in rows)
    worse = mean(best not in (ours, "=") for ours, best, _ in rows)
    false = mean(misleading == ours for ours, _, misleading in rows)
    return [100.0 * better, 100.0 * worse, 100.0 * false, better * key["rate"], key["chrF"]]


def score(folder: Path) -> None:
    found = {path.stem: figures(path) for path in sorted(folder.glob("*.labels"))}
    found["Mean"] = list(map(mean, zip(*found.values(), strict=True)))
    headings = ["Mode", "Better, %", "Worse, %", "False, %", "Better in 1,000 lines", "chrF gain"]
    table(headings, ([mode, *row] for mode, row in found.items()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("action", choices=["draw", "score"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("mode", nargs="?")
    parser.add_argument("model", nargs="?", type=Path)
    parser.add_argument("--text", default="flores.dev")
    parser.add_argument("--size", type=int, default=100)
    args = parser.parse_args()
    if args.action == "score":
        score(args.folder)
    else:
        draw(args.folder, args.mode, args.model or Path(long_name(args.mode)), args.text, args.size)
