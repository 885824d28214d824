"""Trains one mode's model and measures it, in the work folder. Neither is done twice."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from sacrebleu.metrics.bleu import BLEU

from building.blind_sample import Change, Labels, all_changes, sample_of
from building.corpora import bitext_files, write_lines
from building.meaning import Trial
from building.parts import PARTS
from building.places import MODELS, WORK
from building.recipes import Recipe
from building.results import Result
from building.scoring import compare
from lexsel_rbmt import train
from lexsel_rbmt.apertium.modes import direction, long_name, standards
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.edits.standards.word_lists import WordList, standard_of
from lexsel_rbmt.errors import ApertiumError, InputError
from lexsel_rbmt.files.writing import make_folder, write_atomically
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.model.metadata import Summary

TEST_SET = "flores.dev"
OTHER_TEST_SET = "wmt24pp"
FOLDER = WORK / "models"


class Measured(NamedTuple):
    """All that is known of a model before anyone has labelled its changes."""

    result: Result
    sample: list[Change]
    # The changes that may reverse a word or a negation.
    suspects: list[Change]


def built_path(mode: str) -> Path:
    """Where a model waits, whether it ships or not."""
    return FOLDER / f"{long_name(mode)}.lexsel"


def labels_of(mode: str) -> Labels:
    return Labels(WORK / "blind" / "models", mode)


def build(recipe: Recipe, again: bool, **options: Any) -> Result | None:
    """None while some of its changes have no label. `options` do not change the model."""
    whole = FOLDER / "whole" / f"{long_name(recipe.mode)}.{recipe.checksum()}.lexsel"
    if again or not whole.exists():
        _train(recipe, whole, **options)
    model = read_model(whole)
    for part in recipe.left_out:
        model = PARTS[part](model)
    write_model(model, path := built_path(recipe.mode))
    store_placement(recipe, path)
    measured = Cache(WORK).get(
        "measured", [path.read_bytes()], lambda: json.dumps(_measured(recipe, path)).encode()
    )
    result, *changes = json.loads(measured)
    model = read_model(path)
    model.metadata["summary"]["gain"] = {"text": TEST_SET, "chrf": float(result["chrF"])}
    write_model(model, path)
    sample, suspects = ([Change(*each) for each in own] for own in changes)
    return _labelled(Measured(result, sample, suspects))


def _train(recipe: Recipe, path: Path, **options: Any) -> None:
    if not bitext_files(TEST_SET, standards(recipe.mode)):
        raise InputError(f"{TEST_SET} lacks its languages. Hold it back in its recipe.")
    words = WordList(direction(recipe.mode)[1], standard_of(recipe.mode))
    if words.dictionaries and not words.can_spell:
        raise ApertiumError(f"install hunspell with {' and '.join(words.dictionaries)}.")
    make_folder(path.parent)
    train(path, **recipe.options(recipe.corpora()), work=WORK, **options)


def _measured(recipe: Recipe, path: Path) -> Measured:
    mode, summary = recipe.mode, read_model(path).metadata["summary"]
    flores, other = (bitext_files(name, standards(mode)) for name in (TEST_SET, OTHER_TEST_SET))
    comparison, trial = compare(mode, path, flores, extend=True), Trial(mode, path)
    (names, lost_names), (_, lost_code) = map(trial.losses, (trial.names(), trial.code()))
    result = {
        "mode": mode,
        "chrF": f"{comparison.gain():+z.2f}",
        "p": f"{comparison.p_value():.3f}",
        "BLEU": f"{comparison.gain(BLEU):+z.2f}",
        OTHER_TEST_SET: f"{compare(mode, path, other, extend=True).gain():+z.2f}" if other else "",
        "new #": f"{comparison.new_marks():.1f}",
        "names lost %": f"{100 * len(lost_names) / max(names, 1):.2f}",
        "code lost": str(len(lost_code)),
        "stock marks %": f"{comparison.stock_marks():.0f}",
        "placement": summary["placement"],
        "MB": f"{path.stat().st_size / 1e6:.1f}",
        "lines": str(summary["pairs_read"] - sum(summary["pairs_skipped"].values())),
        "text": recipe.text,
    }
    write_lines(path.with_suffix(".lost.tsv"), map("\t".join, lost_names + lost_code))
    return Measured(result, sample_of(all_changes(comparison)), trial.suspect_changes())


def _labelled(measured: Measured) -> Result | None:
    result, sample, suspects = measured
    if (verdicts := labels_of(result["mode"]).verdicts(sample + suspects)) is None:
        return None
    drawn = verdicts[: len(sample)]
    counts = {
        "labelled": len(drawn),
        "better": sum(each.is_better for each in drawn),
        "worse": sum(each.is_worse for each in drawn),
        "false": sum(each.is_false for each in drawn),
        "reversed": sum(each.is_false for each in verdicts[len(sample) :]),
    }
    return result | {name: str(count) for name, count in counts.items()}


def store_placement(recipe: Recipe, path: Path) -> None:
    """Have a newly trained model run where the built-in one would."""
    summary = (model := read_model(path)).metadata["summary"]
    summary["placement"] = recipe.placement or advised_placement(summary)
    write_model(model, path)


def advised_placement(summary: Summary) -> str:
    """By training's own held-out lines, so the test set has no say."""
    judged = summary.get("translation")
    return judged["best"] if judged else str(Placement.AFTER_RULES)


def shipped_path(mode: str) -> Path:
    return MODELS / built_path(mode).name


def ship(mode: str) -> None:
    write_atomically(shipped_path(mode), [built_path(mode).read_bytes()])
