"""chrF and BLEU of a whole pair, with and without the stage, by sacrebleu (Post 2018)."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, get_args

from lexsel_rbmt import __version__
from lexsel_rbmt.analysis.corpus import Corpus
from lexsel_rbmt.analysis.metrics import Metric, paired_scores
from lexsel_rbmt.analysis.shards import SHARD_LINES
from lexsel_rbmt.analysis.spliced_pair import SplicedPair
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Command, Mode, standards
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.evaluation.figures import Figures
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.selection.selector import Selector

TRIALS = 10_000


def end_to_end_figures(
    pair: SplicedPair, corpus: Corpus, languages: Sequence[str] | None = None
) -> Figures:
    source, target = languages or standards(pair.mode.name)
    kept = [row for row in corpus.pairs((source, target)) if all(map(str.strip, row))]
    if not kept or looks_like_stream(kept[0][0]):
        raise InputError(
            f"{corpus.texts[0]}: no plain text. Give sentences, then their translations."
        )
    sources, references = map(list, zip(*kept, strict=True))
    first, last = pair.stage.selectors()
    stock, ours = translate_twice(pair.mode, last, sources, pair.stage.replace_rules, first)
    selector, placement = last or first, pair.stage.placement
    signature = [
        f"lexsel:{__version__}",
        selector.signature if selector else "model:none",
        f"pair:{pair.mode.name}",
        *([] if placement is Placement.AFTER_RULES else [placement.value]),
    ]
    return {
        **compare(stock, ours, references),
        "lines": len(kept),
        "changed": sum(a != b for a, b in zip(stock, ours, strict=True)),
        "signature": "|".join(signature),
    }


def translate_twice(
    mode: Mode,
    selector: Selector | None,
    lines: Sequence[str],
    replace_rules: bool = False,
    first: Selector | None = None,
) -> tuple[list[str], list[str]]:
    """Translates without and with the stage: `first` before the rules, and `selector` after."""
    tagged = _through(mode.up_to_lookup(), list(map(pipeline.deformat, lines)))
    stock = ours = _through(mode.stock()[mode.lookup() :], tagged)
    if selector or first:
        streams = _selected(first, _through(mode.up_to_slot()[mode.lookup() :], tagged))
        streams = streams if replace_rules else _through(mode.rules(), streams)
        ours = _through(mode.after_slot(), _selected(selector, streams))
    return list(map(pipeline.reformat, stock)), list(map(pipeline.reformat, ours))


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


def _selected(selector: Selector | None, streams: list[bytes]) -> list[bytes]:
    """The stage alone reads across lines, as it does in running text."""
    return selector.select(b"\n".join(streams)).split(b"\n") if selector else streams


def _through(commands: Sequence[Command], lines: Sequence[bytes]) -> list[bytes]:
    tasks = ((commands, lines[n : n + SHARD_LINES]) for n in range(0, len(lines), SHARD_LINES))
    return list(chain.from_iterable(Workers().map(pipeline.analyse, tasks, threads=True)))
