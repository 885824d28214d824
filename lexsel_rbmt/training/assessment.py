"""Assesses a model by the finished translation of held-out lines, in each place in the pipeline."""

from collections.abc import Mapping, Sequence

import numpy as np

from lexsel_rbmt.apertium.pair.metrics import paired_scores
from lexsel_rbmt.apertium.pair.model_fit import stored_placement
from lexsel_rbmt.apertium.pair.runner import gains_mark, unmarked
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.edits.trials.chrf_gain import chrf_gain
from lexsel_rbmt.examples.analysis.corpus import Analysed
from lexsel_rbmt.examples.analysis.lines import blocks_of, line_hashes, stretches_of
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import (
    ChangedLine,
    PlacementSummary,
    StartSummary,
    TranslationSummary,
)
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stream.scanner import NUL, scan
from lexsel_rbmt.stream.units import split_unit
from lexsel_rbmt.training.folds import fresh_lines
from lexsel_rbmt.training.reading import ReadText

# At most this many lines are assessed.
ASSESSED_LINES = 2000
# They are at most this share of the corpus. With 0.15 the summary came no nearer to the gain on
# unseen lines, and a small corpus's true gain was more often called unclear.
ASSESSED_SHARE = 0.25
# To leave out this share of the lines for good costs a model next to nothing.
SPARE_SHARE = 0.04
# If that share comes to this many lines, no more are assessed.
ENOUGH_LINES = 500
# The assessed lines come from at least this many documents.
MIN_DOCUMENTS = 10
# How many shuffles the significance test makes.
TRIALS = 1000
# What each place must gain in chrF to be advised. Rules mend grammar, which chrF hardly sees.
HANDICAPS = {Placement.AFTER_RULES: 0, Placement.BEFORE_RULES: 0.03, Placement.REPLACE_RULES: 0.15}
# This many lines in 1,000 may gain a `#`.
MAX_NEW_MARKS = 2
# The summary shows this many of the lines that gained, and of those that lost.
SHOWN_LINES = 3
# Lines of up to this many characters are shown before longer ones.
SHOWN_CHARACTERS = 110
# The places that are tried, the default first.
PLACEMENTS = (Placement.AFTER_RULES, Placement.BEFORE_RULES, Placement.REPLACE_RULES)


def lines_to_assess(text: Analysed, seed: int) -> Mask:
    """Whole documents, to be set aside before anything is learned."""
    paired, size = text.paired, int(text.paired.sum())
    wanted = min(ASSESSED_LINES, size * ASSESSED_SHARE)
    if size * SPARE_SHARE >= ENOUGH_LINES:
        wanted = min(wanted, size * SPARE_SHARE)
    groups = stretches_of(paired, text.documents)
    sizes = np.bincount(groups, paired)
    # A few long documents would make a poor sample, and blocks of lines stand in for them.
    if sizes[sizes <= wanted / MIN_DOCUMENTS].sum() < size / 2:
        groups = blocks_of(paired)
        sizes = np.bincount(groups, paired)
    order = np.random.RandomState(seed).permutation(len(sizes))
    order = order[sizes[order] <= max(wanted / MIN_DOCUMENTS, np.median(sizes[sizes > 0]))]
    lines: Mask = paired & np.isin(groups, order[np.cumsum(sizes[order]) <= wanted])
    return lines


def assess(model: Model, read: ReadText, lines: Mask, start: Model | None) -> TranslationSummary:
    """How the pair translates these lines with the model, which has seen nothing of them."""
    text, sentences, runner = read.text, read.sentences, read.runner
    assert runner is not None
    hashes = line_hashes(text.source.tokens, text.source.lines)
    numbers = np.flatnonzero(fresh_lines(hashes, text.paired, lines)).tolist()
    sources, references = zip(*map(sentences.__getitem__, numbers), strict=True)
    offered = runner.streams(sources)
    placements = [*PLACEMENTS] if runner.has_rules else [PLACEMENTS[0]]
    # A starting model may have no margins, and then nothing says which choices beat the rules.
    is_guarded = bool(model.section(Order.name))
    placements = [p for p in placements if is_guarded or p is not Placement.BEFORE_RULES]
    stages = [Stage(model, each) for each in placements]
    stock, *ours = runner.translate(offered, *stages)
    plain = [list(map(unmarked, lines)) for lines in (stock, *ours)]
    scores = paired_scores("chrf", plain[0], plain[1:], references, TRIALS)
    results = {
        str(name): PlacementSummary(
            chrf=round(score.score, 3),
            p_value=round(score.p_value, 4),
            changed=sum(a != b for a, b in zip(stock, lines, strict=True)),
            new_marks=sum(map(gains_mark, stock, lines)),
        )
        for name, lines, score in zip(placements, ours, scores.systems, strict=True)
    }
    best = best_placement(results, len(stock))
    before, after = plain[0], plain[1 + list(results).index(best)]
    if start:
        stage = Stage(start, stored_placement(start, runner.mode))
        before = list(map(unmarked, runner.translate(offered, stage)[1]))
    better, worse = _shown(sources, references, before, after)
    summary = TranslationSummary(
        lines=len(stock),
        stock=round(scores.baseline, 3),
        placements=results,
        best=best,
        ambiguous=_ambiguous(offered),
        left_by_rules=_ambiguous(runner.apply_rules(offered)),
        better=better,
        worse=worse,
    )
    if start:
        gain = paired_scores("chrf", before, [after], references, TRIALS)
        summary["start"] = StartSummary(
            chrf=round(gain.baseline, 3),
            p_value=round(gain.systems[0].p_value, 4),
            changed=sum(a != b for a, b in zip(before, after, strict=True)),
        )
    return summary


def best_placement(results: Mapping[str, PlacementSummary], lines: int) -> str:
    """The place to advise, by its results on this many lines."""
    most = max(results[Placement.AFTER_RULES]["new_marks"], MAX_NEW_MARKS * lines / 1000)
    safe = [name for name in results if results[name]["new_marks"] <= most]
    return max(safe, key=lambda name: results[name]["chrf"] - HANDICAPS[Placement(name)])


def _ambiguous(streams: Sequence[bytes]) -> int:
    return sum(len(split_unit(unit) or []) > 2 for unit in scan(NUL.join(streams)).units)


def _shown(*columns: Sequence[str]) -> tuple[list[ChangedLine], list[ChangedLine]]:
    """The lines that gained and lost the most, short ones first."""
    changed = [
        (chrf_gain(reference, stock, ours), ChangedLine(source=source, stock=stock, lexsel=ours))
        for source, reference, stock, ours in dict.fromkeys(zip(*columns, strict=True))
        if stock != ours
    ]
    changed.sort(key=lambda each: (len(each[1]["source"]) > SHOWN_CHARACTERS, -abs(each[0])))
    return (
        [line for gain, line in changed if gain > 0][:SHOWN_LINES],
        [line for gain, line in changed if gain < 0][:SHOWN_LINES],
    )
