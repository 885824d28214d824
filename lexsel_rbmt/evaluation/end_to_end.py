"""chrF and BLEU of a whole pair, with and without the stage, by sacrebleu (Post 2018)."""

from collections.abc import Sequence
from typing import Any, get_args

from lexsel_rbmt import __version__
from lexsel_rbmt.apertium.modes import Mode, standards
from lexsel_rbmt.apertium.pair.metrics import Metric, paired_scores
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.evaluation.figures import Figures
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.readers.corpora.gold import looks_like_stream

# How many shuffles the significance test makes.
TRIALS = 10_000


def text_pairs(
    corpus: Corpus, pair: str, languages: Sequence[str] | None
) -> tuple[list[str], list[str]]:
    """The sentences that have a translation, and those."""
    source, target = languages or standards(pair)
    kept = [row for row in corpus.pairs((source, target)) if all(map(str.strip, row))]
    if not kept or looks_like_stream(kept[0][0]):
        raise InputError(
            f"{corpus.texts[0]}: no plain text. Give sentences, then their translations."
        )
    return [source for source, _ in kept], [target for _, target in kept]


def end_to_end_figures(
    stage: Stage, mode: Mode, corpus: Corpus, languages: Sequence[str] | None = None
) -> Figures:
    sources, references = text_pairs(corpus, mode.name, languages)
    runner = PairRunner(mode)
    stock, ours = runner.translate(runner.streams(sources), stage, marks=False)
    selector, placement = stage.deciding_selector, stage.placement
    signature = [
        f"lexsel:{__version__}",
        selector.signature if selector else "model:none",
        f"pair:{mode.name}",
        *([] if placement is Placement.AFTER_RULES else [placement.value]),
    ]
    return {
        **compare(stock, ours, references),
        "lines": len(sources),
        "changed": sum(a != b for a, b in zip(stock, ours, strict=True)),
        "signature": "|".join(signature),
    }


def compare(stock: list[str], ours: list[str], references: list[str]) -> dict[str, dict[str, Any]]:
    """For each metric, both scores, and the p-value of approximate randomisation."""
    figures = {}
    for name in get_args(Metric):
        before, ((after, p_value),), signature = paired_scores(
            name, stock, [ours], references, TRIALS
        )
        figures[name] = {
            "stock": before,
            "lexsel": after,
            "p_value": p_value,
            "signature": signature,
        }
    return figures
