"""Trains one mode's model, scores it, and ships it if it passes."""

from pathlib import Path
from typing import Any

from sacrebleu.metrics.bleu import BLEU

from building.corpora import bitext_files, write_lines
from building.places import MODELS, WORK
from building.recipes import Recipe
from building.results import Result, shortfall
from building.scoring import compare
from lexsel_rbmt import train
from lexsel_rbmt.apertium.modes import direction, long_name
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.writing import make_folder, write_atomically
from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.model.metadata import Summary

# Users rely on these: they ship whatever they score, and run after the pair's rules.
RELEASED = [
    "cat-eng",
    "eng-cat",
    "eng-hbs",
    "eng-spa",
    "eo-en",
    "es-pt",
    "hbs-eng",
    "mkd-eng",
    "spa-eng",
]
TEST_SET = "flores.dev"
# So many changed lines are written beside each model, to be read before it is committed.
READ_LINES = 30


def built_path(mode: str) -> Path:
    """Where a model waits, whether it ships or not."""
    return WORK / "models" / f"{long_name(mode)}.lexsel"


def build(recipe: Recipe, **options: Any) -> Result:
    """`options` are keywords of `train` that do not change the model."""
    mode, path = recipe.mode, built_path(recipe.mode)
    flores = bitext_files(TEST_SET, direction(mode))
    corpora, test = (recipe.corpora(), flores) if flores else recipe.split()
    scored_on = TEST_SET if flores else f"held-out {recipe.bitext[0]}"
    make_folder(path.parent)
    summary = train(path, **recipe.options(corpora), work=WORK, **options)
    placement = store_placement(mode, path)
    comparison = compare(mode, path, test, placement, extend=True)
    write_lines(path.with_suffix(".txt"), comparison.changed_lines(READ_LINES))

    model, gain = read_model(path), round(comparison.gain(), 2)
    model.metadata["summary"]["gain"] = {"text": scored_on, "chrf": gain}
    write_model(model, path)
    return {
        "mode": mode,
        "chrF": f"{gain:+z.2f}",
        "p": f"{comparison.p_value():.3f}",
        "BLEU": f"{comparison.gain(BLEU):+z.2f}",
        "new #": f"{comparison.new_marks():.1f}",
        "scored on": scored_on,
        "placement": placement,
        "MB": f"{path.stat().st_size / 1e6:.1f}",
        "lines": str(summary["pairs_read"] - sum(summary["pairs_skipped"].values())),
        "text": recipe.text,
    }


def store_placement(mode: str, path: Path) -> str:
    """Have a newly trained model run where the built-in one would, and return that place."""
    if mode in RELEASED:
        return str(Placement.AFTER_RULES)
    summary = (model := read_model(path)).metadata["summary"]
    summary["placement"] = advised_placement(summary)
    write_model(model, path)
    return summary["placement"]


def advised_placement(summary: Summary) -> str:
    """By training's own held-out lines, so the test set has no say."""
    judged = summary.get("translation")
    return judged["best"] if judged else str(Placement.AFTER_RULES)


def objection(recipe: Recipe, result: Result) -> str:
    """Why the model does not ship; empty if it does."""
    return "" if recipe.mode in RELEASED else recipe.held_back or shortfall(result)


def shipped_path(mode: str) -> Path:
    return MODELS / built_path(mode).name


def ship(mode: str) -> None:
    write_atomically(shipped_path(mode), [built_path(mode).read_bytes()])
