"""What each mode's model learns from, as `recipes.tsv` lists it."""

import csv
from collections.abc import Sequence
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

from building.corpora import (
    bitext_files,
    freedict_file,
    lexicon_files,
    text_files,
    wordnet_files,
    written,
)
from building.places import DATA
from lexsel_rbmt.apertium.modes import direction, standards
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import digest

TABLE = Path(__file__).with_name("recipes.tsv")
# For each mode that has been reviewed: the learned edits that were rejected.
REVIEWS = Path(__file__).with_name("reviews")
# Programs may ask the default model for any scorer that it has had in a release.
SCORERS = {"eng-spa": "association,frequency,hmm1,hmm2,maxent,memm,questions"}
WIKTIONARY = [DATA / f"lexical/{way}-wiktionary.txt.gz" for way in ("en-es", "es-en")]
# Prose on many subjects, which few modes have as bitext.
SOURCE_TEXTS = ("oldi-seed", "xquad", "pud", "mozilla")
# Every third run of so many lines is held out, which keeps most of a document on one side.
BLOCK = 50

Sides = Sequence[Path]


class Recipe(NamedTuple):
    """One row of the table."""

    mode: str
    # `NAME:N` takes at most N of a corpus's lines, which lowers its weight.
    bitext: Sequence[str]
    target_text: Sequence[str] = ()
    dictionaries: Sequence[str] = ()
    # Where it runs, if not where training advises.
    placement: str = ""
    # The names of the parts of its model that fail the rule for shipping, as `parts.py` has them.
    left_out: Sequence[str] = ()
    # Why no model of it can be built or scored.
    held_back: str = ""

    @property
    def text(self) -> str:
        """All of its data, in words."""
        kinds = {"": self.bitext, "target: ": self.target_text, "words: ": self.dictionaries}
        kinds["without: "] = self.left_out
        return "; ".join(title + " ".join(names) for title, names in kinds.items() if names)

    def checksum(self) -> str:
        """It changes with the text that is trained on, and with the review."""
        reviews = map(Path.read_bytes, REVIEWS.glob(f"{self.mode}.tsv"))
        return digest([self._replace(left_out=()).text.encode(), *reviews])

    def corpora(self) -> list[Sides]:
        """Each corpus's source file and target file."""
        return list(map(self._sides, self.bitext))

    def options(self, corpora: Sequence[Sides]) -> dict[str, Any]:
        """Keywords of `train`."""
        codes = direction(self.mode)
        freedicts = [name for name in self.dictionaries if name != "wiktionary"]
        return {
            "pair": self.mode,
            "source": [source for source, _ in corpora],
            "target": [target for _, target in corpora],
            "target_text": [f for name in self.target_text for f in text_files(name, codes[1])],
            "source_text": self.source_files(),
            "lexicon": [*lexicon_files(codes), *map(freedict_file, freedicts)],
            "wiktionary": WIKTIONARY if "wiktionary" in self.dictionaries else [],
            "wordnet": wordnet_files(codes),
            "judge": True,
            "corrections": list(REVIEWS.glob(f"{self.mode}.tsv")),
            "extend": True,
            "scorers": SCORERS.get(self.mode),
        }

    def source_files(self) -> list[Path]:
        """Text for the judge: the source's side of each of SOURCE_TEXTS that is not its bitext."""
        code, used = direction(self.mode)[0], {entry.partition(":")[0] for entry in self.bitext}
        found = (text_files(name, code)[:1] for name in SOURCE_TEXTS if name not in used)
        return [path for paths in found for path in paths]

    def split(self) -> tuple[list[Sides], Sides]:
        """The corpora less a third of the first one, and that third."""
        first, *others = self.corpora()
        rows = list(zip(*map(read_lines, first), strict=True))
        held = [row for number, row in enumerate(rows) if number // BLOCK % 3 == 0]
        seen = {line for row in held for line in row}
        rest = [row for row in rows if seen.isdisjoint(row)]
        name, codes = self.bitext[0], standards(self.mode)
        return [written(f"{name}-rest", codes, rest), *others], written(f"{name}-held", codes, held)

    def _sides(self, entry: str) -> Sides:
        (name, _, most), codes = entry.partition(":"), standards(self.mode)
        if not (sides := bitext_files(name, codes)):
            raise SystemExit(f"{TABLE}: there is no {name} for {self.mode}.")
        if not most:
            return sides
        rows = [row for row in zip(*map(read_lines, sides), strict=True) if all(row)]
        return written(f"{name}-{most}", codes, rows[:: ceil(len(rows) / int(most))])


def read_recipes() -> dict[str, Recipe]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        return {
            row["mode"]: Recipe(
                row["mode"],
                row["bitext"].split(),
                row["target text"].split(),
                row["dictionaries"].split(),
                row["placement"],
                row["left out"].split(),
                row["held back"],
            )
            for row in csv.DictReader(file, dialect="excel-tab", restval="")
        }
