"""Judges a model by the finished translation of held-out lines, in each place in the pipeline."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from lexsel_rbmt.analysis.metrics import paired_scores
from lexsel_rbmt.analysis.pair_runner import FAILURE, unmarked
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.arrays import joined
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import (
    ChangedLine,
    Metadata,
    PlacementSummary,
    TranslationSummary,
)
from lexsel_rbmt.selection.selector import Selector
from lexsel_rbmt.stream.scanner import NUL, scan
from lexsel_rbmt.stream.units import split_unit
from lexsel_rbmt.training.asking import AskedPair
from lexsel_rbmt.training.chrf_gain import chrf_gain
from lexsel_rbmt.training.folds import spread
from lexsel_rbmt.training.guards import Guards

JUDGED_LINES, TRIALS = 2000, 1000
# In chrF. For less, the pair's rules should keep the last word.
WORTH_A_FLAG = 0.03
SHOWN_LINES, SHOWN_CHARACTERS = 3, 110


class _Stage:
    """Gives each line to a model that has seen nothing of it, and was not tuned on it."""

    def __init__(self, guards: Guards, beam: int) -> None:
        self._parts: list[tuple[Model, int]] = []
        lines = []
        room = JUDGED_LINES // max(len(guards.models), 1)
        for held, model in zip(guards.lines, guards.models, strict=True):
            own = np.flatnonzero(spread(held, room))
            about = {
                "settings": {"method": "mix", "beam": beam},
                "methods": {"mix": guards.weights},
            }
            for half in (False, True):
                lines.append(own[guards.half_of(own) == half])
                arrays = guards.for_half(model, half).arrays
                metadata = model.metadata | cast(Metadata, about)
                self._parts.append((Model(metadata, arrays), len(lines[-1])))
        self.lines = joined(lines, np.int64).tolist()

    def __call__(self, streams: Sequence[bytes], **options: Any) -> list[bytes]:
        done: list[bytes] = []
        for model, size in self._parts:
            if own := streams[len(done) : len(done) + size]:
                done += Selector(model, **options).select(NUL.join(own)).split(NUL)
        return done


def judge(pair: AskedPair, guards: Guards, beam: int) -> TranslationSummary | None:
    stage, runner = _Stage(guards, beam), pair.runner
    if not stage.lines:
        return None
    sources, references = zip(*map(pair.sentences.__getitem__, stage.lines), strict=True)
    offered = runner.streams(sources)
    ruled = runner.apply_rules(offered)
    placements: dict[str, list[bytes]] = {Placement.AFTER_RULES: stage(ruled, extend=True)}
    if runner.has_rules:
        placements[Placement.BEFORE_RULES] = stage(
            runner.apply_rules(stage(offered, before_rules=True)), extend=True
        )
        placements[Placement.REPLACE_RULES] = stage(offered, extend=True)
    # In one run, so that a line that several placements leave alike is translated once.
    texts = runner.finish([stream for each in (ruled, *placements.values()) for stream in each])
    stock, *ours = (texts[n : n + len(ruled)] for n in range(0, len(texts), len(ruled)))
    plain = [list(map(unmarked, lines)) for lines in (stock, *ours)]
    scores = paired_scores("chrf", plain[0], plain[1:], references, TRIALS)
    results = {
        str(name): PlacementSummary(
            chrf=round(score.score, 3),
            p_value=round(score.p_value, 4),
            changed=sum(a != b for a, b in zip(stock, lines, strict=True)),
            new_marks=sum(
                a.count(FAILURE) < b.count(FAILURE) for a, b in zip(stock, lines, strict=True)
            ),
        )
        for name, lines, score in zip(placements, ours, scores.systems, strict=True)
    }
    best = max(results, key=lambda name: results[name]["chrf"])
    if results[best]["chrf"] < results[Placement.AFTER_RULES]["chrf"] + WORTH_A_FLAG:
        best = str(Placement.AFTER_RULES)
    better, worse = _shown(sources, references, plain[0], plain[1 + list(results).index(best)])
    return TranslationSummary(
        lines=len(stock),
        stock=round(scores.baseline, 3),
        placements=results,
        best=best,
        ambiguous=_ambiguous(offered),
        left_by_rules=_ambiguous(ruled),
        better=better,
        worse=worse,
    )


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
