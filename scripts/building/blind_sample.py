"""Shows some of a model's changes to a labeller who cannot tell the model's version from stock's.

The labeller reads MODE.txt, and writes MODE.labels beside it. The key is in another folder.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from building.corpora import write_lines
from building.scoring import Comparison
from lexsel_rbmt.apertium.pair.runner import unmarked
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import digest

SAMPLE_SIZE = 100
# A word that is lost in one place may turn up this many words away.
MOVED_WORDS = 4
INSTRUCTIONS = """\
Each item has a source (S), mostly a reference (R), and a machine translation (T). One place in T is
shown in two versions, {A: ... | B: ...}, in random order. A word with * or @ is untranslated, and
one with # could not be inflected. Write a line for each item, such as `17 B A`, with:
1. its number;
2. the version that is better in that place: A, B, or = for neither. A right synonym is as good as
   the reference's word;
3. the version that would mislead a reader about what the source says: A, B, AB, or - for neither.
   An untranslated or clumsy word does not mislead.
"""


class Change(NamedTuple):
    """One place in the stock pair's line, and what the model has there."""

    source: str
    reference: str
    left: str
    stock: str
    ours: str
    right: str

    @property
    def key(self) -> str:
        """It stands for the change in the files, and is as good as a random number."""
        return digest([json.dumps(self).encode()])

    @property
    def our_letter(self) -> str:
        return "AB"[int(self.key, 16) % 2]

    def shown(self, number: int) -> str:
        first, second = (self.ours, self.stock)[:: 1 if self.our_letter == "A" else -1]
        reference = f"\n\tR: {self.reference}" if self.reference else ""
        versions = f"{self.left} {{A: {first} | B: {second}}} {self.right}"
        return f"{number}\tS: {self.source}{reference}\n\tT: {versions}"


class Verdict(NamedTuple):
    """Of the model's version. It is false if it misleads a reader where stock's does not."""

    is_better: bool
    is_worse: bool
    is_false: bool


def changes_of(source: str, reference: str, stock: str, ours: str) -> Iterator[Change]:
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
        pieces = map(" ".join, (before[:a], before[a:b], after[c:d], before[b:]))
        change = Change(source, reference, *pieces)
        if unmarked(change.stock) != unmarked(change.ours):
            yield change


def _is_one_sided(a: int, b: int, c: int, d: int) -> bool:
    return a == b or c == d


def all_changes(comparison: Comparison) -> list[Change]:
    return [change for row in zip(*comparison, strict=True) for change in changes_of(*row)]


def sample_of(changes: Iterable[Change]) -> list[Change]:
    """A model that is trained again gets the same sample, as far as it makes the same changes.

    So it cannot pass by being drawn anew until it is lucky, and few changes need new labels.
    """
    return sorted(changes, key=lambda change: change.key)[:SAMPLE_SIZE]


class Labels:
    """The verdicts on one mode's changes, which are kept in a folder."""

    def __init__(self, folder: Path, mode: str) -> None:
        self.questions, self.answers = folder / f"{mode}.txt", folder / f"{mode}.labels"
        self._path = folder / "keys" / f"{mode}.json"
        stored = json.loads(self._path.read_bytes()) if self._path.exists() else {}
        self._asked = [Change(*each) for each in stored.get("asked", [])]
        self._known = {key: Verdict(*each) for key, each in stored.get("known", {}).items()}

    def verdicts(self, changes: Sequence[Change]) -> list[Verdict] | None:
        """Return None if any of them has no label yet. `questions` then has those."""
        if self.answers.exists():
            self._known |= self._answered()
        self._asked = sorted({x for x in changes if x.key not in self._known}, key=lambda x: x.key)
        write_lines(self._path, [json.dumps({"asked": self._asked, "known": self._known})])
        self.answers.unlink(missing_ok=True)
        if self._asked:
            items = (change.shown(number) for number, change in enumerate(self._asked))
            write_lines(self.questions, [INSTRUCTIONS, *items])
            return None
        self.questions.unlink(missing_ok=True)
        return [self._known[change.key] for change in changes]

    def _answered(self) -> dict[str, Verdict]:
        found = {}
        for row in filter(None, map(str.split, read_lines(self.answers))):
            match row:
                case [number, "A" | "B" | "=" as best, "A" | "B" | "AB" | "-" as misleading] if (
                    number.isdigit() and int(number) < len(self._asked)
                ):
                    change = self._asked[int(number)]
                    ours = change.our_letter
                    is_worse = best not in (ours, "=")
                    found[change.key] = Verdict(best == ours, is_worse, misleading == ours)
                case _:
                    raise InputError(
                        f"{self.answers}: {' '.join(row)!r} labels no item. "
                        f"The top of {self.questions.name} says how to write a line."
                    )
        return found
