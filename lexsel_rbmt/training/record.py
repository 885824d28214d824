"""What a model records of its training. All its metadata is written here."""

import os
from collections.abc import Iterable
from dataclasses import asdict
from typing import NamedTuple, cast

import numpy as np

from lexsel_rbmt import __version__
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.meaning.negating_words import completed_negating_words
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.examples import LabelOrigin
from lexsel_rbmt.files.paths import as_text
from lexsel_rbmt.model.aligner import ALIGNER
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.metadata import (
    CLASSIFIED,
    FULL_WEIGHT,
    UNSEEN,
    Metadata,
    ScorerSummary,
    SettingsRecord,
    Summary,
    Weights,
)
from lexsel_rbmt.stage.scorers.cues import Cues, needs_cues
from lexsel_rbmt.stage.scorers.faults import Faults, has_faults
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.training.plan import Kind, Plan
from lexsel_rbmt.training.reading import Labelled

# With fewer held-out examples than this, an error rate says little.
MIN_HELD_OUT = 200
SIGNIFICANT = 0.05


class Tuned(NamedTuple):
    """Fitted scorers with their mixing weights, and what held-out lines say of them."""

    model: Model
    methods: dict[str, Weights]
    # For `--scorers`: weights for each scorer alone, and for some sets of them.
    mixes: list[Weights]
    held_out: int | None
    errors: dict[str, int]
    scorers: dict[str, ScorerSummary]


def recorded(plan: Plan, data: Labelled, tuned: Tuned) -> Model:
    """The model, with its metadata."""
    units, tiers = data.examples.units, tuned.model.arrays["mix.tiers"]
    origins = np.bincount(units.origins[units.answers != ABSENT]).tolist()
    summary = Summary(
        pairs_read=data.read,
        pairs_skipped=dict(sorted(data.skipped.items())),
        ambiguous_units=len(units.answers),
        examples=sum(origins),
        origins={LabelOrigin(n).name.lower(): count for n, count in enumerate(origins) if count},
        words=int((tiers != UNSEEN).sum()),
        classifiers=int((tiers >= CLASSIFIED).sum()),
        held_out=tuned.held_out,
        held_out_errors=tuned.errors,
        scorers=tuned.scorers,
    )
    if plan.kind is Kind.TARGET_TEXT:
        summary["target_words"] = len(data.examples.target().ids)
    if data.trials and data.trials.judge:
        summary["judge"] = as_text(os.path.basename(data.trials.judge.encoder.name))
    if data.tables:
        summary["columns"] = list(map(as_text, data.tables))
    if plan.learns_words:
        earlier = _entries(EditTable(plan.start).select(Force.OFFER) if plan.start else [])
        offers = EditTable(tuned.model).select(Force.OFFER)
        kept = _entries(offers) - earlier
        summary["learned"] = {
            "tried": len(_entries(data.offers.edits if data.offers else []) - earlier),
            "kept": len(kept),
            "mended": sum(bool(mends) for *_, mends in kept),
            "with_cues": len(kept & _entries(each for each in offers if each.condition.near)),
        }
    if data.pair:
        faults = data.pair.faults.most_common()
        summary["faults"] = {f"{f.word} -> {f.condition.form or f.candidate}": n for f, n in faults}
    languages = plan.languages.record()
    if target_mode := languages.get("target_mode"):
        summary["target_mode"] = target_mode
    if data.pair:
        lists = completed_negating_words(languages["negating_words"], data.pair.source)
        languages["negating_words"] = lists
    codes = plan.languages.codes() or ("the source", "the target")
    lacking = [code for n, code in enumerate(codes) if not languages["negating_words"][n]]
    if lacking and plan.kind is not Kind.OPEN_VOCABULARY:
        summary["without_negating_words"] = lacking
    guards = {Faults.name: FULL_WEIGHT} if has_faults(EditTable(tuned.model)) else {}
    guards |= {Cues.name: FULL_WEIGHT} if needs_cues(EditTable(tuned.model)) else {}
    guards |= {Order.name: FULL_WEIGHT} if tuned.model.section(Order.name) else {}
    # The margins were tuned for the model's own method. The others stay as their papers have them.
    unordered = {name: weights for name, weights in guards.items() if name != Order.name}
    files = [*([plan.start.path] if plan.start else []), *plan.files]
    metadata = Metadata(
        lexsel=__version__,
        data=[as_text(os.path.basename(os.path.normpath(path))) for path in files],
        languages=languages,
        settings=cast(SettingsRecord, asdict(plan.settings)),
        parts=tuned.model.metadata["parts"],
        methods={
            name: {**weights, **(guards if name == plan.settings.method else unordered)}
            for name, weights in tuned.methods.items()
        },
        mixes=[{**weights, **guards} for weights in tuned.mixes],
        summary=summary,
    )
    return Model(metadata, tuned.model.arrays | prefixed(ALIGNER, data.aligner or {}))


def _entries(offers: Iterable[Edit]) -> set[tuple[str, str, str]]:
    return {edit.offer for edit in offers}


def without_sentences(model: Model) -> Model:
    """A model may be passed on where its corpus may not."""
    summary = model.metadata["summary"].copy()
    if "translation" in summary:
        summary["translation"] = summary["translation"] | {"better": [], "worse": []}
    return Model(model.metadata | {"summary": summary}, model.arrays)


def check_gain(summary: Summary, method: str, force: bool) -> None:
    """Refuse a model that makes held-out lines clearly worse. Warn if it has no clear gain."""
    errors, held_out = summary["held_out_errors"], summary["held_out"]
    if held_out is None:
        return
    if not held_out:
        warn("too few examples to hold any out, so the model is untested. Give more text.")
    elif translation := summary.get("translation"):
        best = translation["placements"][translation["best"]]
        start = translation.get("start")
        rival = "the starting model" if start else "the stock pair"
        gain = best["chrf"] - (start["chrf"] if start else translation["stock"])
        is_clear = (start or best)["p_value"] <= SIGNIFICANT
        if gain < 0 and is_clear and not force:
            raise InputError(
                f"the model is worse than {rival} on held-out lines, by {-gain:.2f} chrF, and is "
                "not written. Check that the sides translate each other, or give --force."
            )
        if gain <= 0 or not is_clear:
            remedy = (
                "Keep that one, or give more text."
                if start
                else "Check that the sides translate each other, give more text, or try --extend."
            )
            warn(f"the model makes no clear gain over {rival} on held-out lines. {remedy}")
    elif held_out >= MIN_HELD_OUT and errors[method] >= errors.get("first-candidate", held_out):
        warn(
            "on held-out lines the model does no better than the first candidate. "
            "Check that the sides translate each other, or give more text."
        )
