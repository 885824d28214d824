"""What a model does to a pair's finished translation, for the benchmarks that ask."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from common import DATA, WORK
from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF

from lexsel_rbmt.apertium.modes import direction, find_mode
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.pair.runner import PairRunner, gains_mark, unmarked
from lexsel_rbmt.pair.stage import Stage
from lexsel_rbmt.scorers.loading import load_model

# Apertium's codes, where the data has others.
_CODES = {"hbs": "hrv", "zlm": "zsm"}
ENG_SPA = {
    "europarl.dev": [DATA / f"gold/europarl.dev.{code}" for code in ("en", "es")],
    "news.dev": [DATA / f"gold/news.dev.{code}.gz" for code in ("en", "es")],
    "tatoeba.dev": [DATA / f"gold/tatoeba.dev.{code}.gz" for code in ("eng", "spa")],
    "flores.dev": [DATA / f"multi/flores.dev.{code}.gz" for code in ("eng", "spa")],
}


class Comparison(NamedTuple):
    sources: Sequence[str]
    references: Sequence[str]
    # With marks.
    stock: Sequence[str]
    ours: Sequence[str]

    def gain(self, metric: type[CHRF] | type[BLEU] = CHRF) -> float:
        # Some of the sets come tokenised, which sacrebleu would warn of.
        logging.getLogger("sacrebleu").setLevel(logging.ERROR)
        scorer = metric(references=[self.references])
        before, after = (
            scorer.corpus_score(list(map(unmarked, lines)), None).score
            for lines in (self.stock, self.ours)
        )
        return float(after - before)

    def new_marks(self) -> float:
        """Lines in 1,000 that gain a `#`."""
        return 1000 * sum(map(gains_mark, self.stock, self.ours)) / len(self.stock)


def sides(corpus: str, pair: str) -> list[Path]:
    """The files of `ntrex` or `flores.dev` for a mode."""
    return [DATA / f"multi/{corpus}.{_CODES.get(code, code)}.gz" for code in direction(pair)]


def runner_of(pair: str) -> PairRunner:
    return PairRunner(find_mode(pair), Workers(), Cache(WORK), tolerant=True)


def compare(
    pair: str,
    model: Path | None,
    files: Sequence[Path],
    placement: str = Placement.AFTER_RULES,
    extend: bool = False,
) -> Comparison:
    runner, stage = runner_of(pair), Stage(load_model(model), Placement(placement), extend)
    sources, references = (list(read_lines(path)) for path in files)
    return Comparison(sources, references, *runner.translate(runner.streams(sources), stage))
