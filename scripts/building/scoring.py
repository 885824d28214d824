"""What a model does to a pair's finished translation."""

import logging
import random
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF

from building.places import WORK
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.metrics import paired_scores
from lexsel_rbmt.apertium.pair.model_fit import stored_placement
from lexsel_rbmt.apertium.pair.runner import PairRunner, gains_mark, unmarked
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.scorers.loading import load_model

# How many shuffles the significance test makes.
TRIALS = 1000


class Comparison(NamedTuple):
    """A text, and its translations without and with the stage."""

    sources: Sequence[str]
    references: Sequence[str]
    # With marks.
    stock: Sequence[str]
    ours: Sequence[str]

    def gain(self, metric: type[CHRF] | type[BLEU] = CHRF) -> float:
        # Some of the sets come tokenised, which sacrebleu would warn of.
        logging.getLogger("sacrebleu").setLevel(logging.ERROR)
        scorer = metric(references=[self.references])
        before, after = (scorer.corpus_score(lines, None).score for lines in self._plain())
        return float(after - before)

    def p_value(self) -> float:
        """Of the gain in chrF."""
        stock, ours = self._plain()
        return paired_scores("chrf", stock, [ours], self.references, TRIALS).systems[0].p_value

    def new_marks(self) -> float:
        """Lines in 1,000 that gain a `#`."""
        return 1000 * sum(map(gains_mark, self.stock, self.ours)) / len(self.stock)

    def stock_marks(self) -> float:
        """The stock pair's words in 100 that it leaves untranslated or cannot generate."""
        words = " ".join(self.stock).split()
        return 100 * sum(word != unmarked(word) for word in words) / len(words)

    def changed_lines(self, count: int, seed: str = "") -> Iterator[str]:
        """Some at random, for reading: the source, and under it each change as [stock > ours]."""
        rows = zip(self.sources, self.stock, self.ours, strict=True)
        changed = [row for row in rows if row[1].split() != row[2].split()]
        for source, stock, ours in random.Random(seed).sample(changed, min(count, len(changed))):
            yield f"{source}\n{_marked(stock.split(), ours.split())}"

    def _plain(self) -> list[list[str]]:
        return [list(map(unmarked, lines)) for lines in (self.stock, self.ours)]


def runner_of(pair: str | Path) -> PairRunner:
    return PairRunner(find_mode(pair), Workers(), Cache(WORK), tolerant=True)


def compare(
    pair: str | Path,
    model: Path | None,
    files: Sequence[Path],
    placement: str | None = None,
    extend: bool = False,
) -> Comparison:
    """Without a placement, the model runs where `lexsel translate` would put it."""
    runner, loaded = runner_of(pair), load_model(model)
    place = Placement(placement or stored_placement(loaded, runner.mode))
    stage = Stage(loaded, place, None if extend else False)
    sources, references = (list(read_lines(path)) for path in files)
    return Comparison(sources, references, *runner.translate(runner.streams(sources), stage))


def _marked(before: list[str], after: list[str]) -> str:
    pieces = []
    for kind, a, b, c, d in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        old, new = " ".join(before[a:b]), " ".join(after[c:d])
        pieces.append(new if kind == "equal" else f"[{old} > {new}]")
    return " ".join(pieces)
