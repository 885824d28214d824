"""Takes a part out of a trained model, so that the rest can ship if that part fails the rule."""

from collections.abc import Callable

import numpy as np

from lexsel_rbmt.model.checks import ENTRIES
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.training.fitting.order import are_learned


def without_choices(model: Model) -> Model:
    """No candidate of the dictionary displaces the pair's own choice."""
    groups, margins = (model.arrays[f"order.labels.{name}"] for name in ("groups", "margins"))
    arrays = {name: x for name, x in model.arrays.items() if name != "order.unseen"}
    arrays["order.labels.margins"] = np.where(are_learned(groups), margins, np.float16(BARRED))
    return Model(model.metadata, arrays)


def without_learned_words(model: Model) -> Model:
    """An entry that mends one which cannot be generated stays."""
    learned = {x for x in EditTable(model).select(Force.OFFER, Origin.CORPUS) if not x.candidate}
    return with_edits(model, (edit for edit in EditTable(model) if edit not in learned))


def without_phrases(model: Model) -> Model:
    phrases = set(EditTable(model).select(Force.SETTLE, Origin.CORPUS))
    return with_edits(model, (edit for edit in EditTable(model) if edit not in phrases))


def without_entries(model: Model) -> Model:
    arrays = {name: x for name, x in model.arrays.items() if not name.startswith(f"{ENTRIES}.")}
    return Model(model.metadata, arrays)


# By the names that the recipes give them.
PARTS: dict[str, Callable[[Model], Model]] = {
    "choices": without_choices,
    "words": without_learned_words,
    "phrases": without_phrases,
    "entries": without_entries,
}
