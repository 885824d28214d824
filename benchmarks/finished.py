"""What a model does to a pair's finished translation, for the benchmarks that ask."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from common import DATA, WORK
from sacrebleu.metrics.bleu import BLEU
from sacrebleu.metrics.chrf import CHRF

from lexsel_rbmt import Selector
from lexsel_rbmt.analysis.pair_runner import FAILURE, PairRunner, unmarked
from lexsel_rbmt.apertium.modes import direction, find_mode
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers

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
        pairs = zip(self.stock, self.ours, strict=True)
        return 1000 * sum(a.count(FAILURE) < b.count(FAILURE) for a, b in pairs) / len(self.stock)


def sides(corpus: str, pair: str) -> list[Path]:
    """The files of `ntrex` or `flores.dev` for a mode."""
    return [DATA / f"multi/{corpus}.{_CODES.get(code, code)}.gz" for code in direction(pair)]


def runner_of(pair: str) -> PairRunner:
    return PairRunner(find_mode(pair), Workers(), Cache(WORK))


def compare(
    pair: str,
    model: Path | None,
    files: Sequence[Path],
    placement: str = Placement.AFTER_RULES,
    **more: Any,
) -> Comparison:
    """The stage reads the lines as running text."""

    def stage(streams: list[bytes], **options: Any) -> list[bytes]:
        return Selector(model, **options).select(b"\n".join(streams)).split(b"\n")

    runner = runner_of(pair)
    sources, references = (list(read_lines(path)) for path in files)
    offered = runner.streams(sources)
    ours = stage(offered, before_rules=True) if placement == Placement.BEFORE_RULES else offered
    ours = stage(ours if placement == Placement.REPLACE_RULES else runner.apply_rules(ours), **more)
    return Comparison(sources, references, runner.stock(sources), runner.finish(ours))
