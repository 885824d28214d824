"""Tells from a stream's first units that its model was trained for another."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Ids, expand
from lexsel_rbmt.errors import warn
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import UNSEEN
from lexsel_rbmt.model.vocabulary import FIRST_ID, UNKNOWN
from lexsel_rbmt.selection.unit_types import NO_END, UnitTypes
from lexsel_rbmt.stream.word_classes import CLOSED

# The check ends after so many units.
CHECKED_UNITS = 5000
# A share is judged only once it is of so many units.
ENOUGH = 50
# A model of fewer words may not know even its own language's function words.
MIN_WORDS = 500
# With the right model, each of these shares is next to 0.
_SIGNS = (
    (0.35, "does not know {:.0%} of the stream's function words: it is for another language"),
    (0.25, "does not know {:.0%} of its words' translations: it is for another pair"),
    (0.15, "does not know {:.0%} of its words' candidates: the dictionary has changed"),
)


class MismatchCheck:
    """A count of how much of a stream's start the model does not know."""

    def __init__(self, model: Model) -> None:
        self._model = model
        # For each sign: how often it shows, and how often it could have.
        self._counts = np.zeros((len(_SIGNS), 2))
        # An open vocabulary's labels need not be any dictionary's.
        self._left = 0 if model.section(PHRASE_TABLE) else CHECKED_UNITS

    @property
    def is_watching(self) -> bool:
        return self._left > 0

    def see(self, types: UnitTypes, tokens: Ids) -> None:
        """Warns at most once."""
        if not self.is_watching:
            return
        columns = types.columns
        tokens = tokens[columns.end[tokens] == NO_END][: self._left]
        self._left -= len(tokens)
        words, labels = columns.word[tokens], columns.label[tokens]
        is_common = columns.word_class[tokens] == CLOSED
        trained = tokens[self._model.arrays["mix.tiers"][words] != UNSEEN]
        _, candidates = expand(columns.first[trained], columns.count[trained])
        signs = [
            words[is_common & (len(types.vocabularies.words) >= MIN_WORDS)] == UNKNOWN,
            labels[(words >= FIRST_ID) & (labels != ABSENT)] == UNKNOWN,
            types.candidates.label[candidates] == UNKNOWN,
        ]
        self._counts += [(sign.sum(), len(sign)) for sign in signs]
        for (shown, total), (limit, text) in zip(self._counts, _SIGNS, strict=True):
            if total >= ENOUGH and shown > limit * total:
                self._left = 0
                warn(
                    f"{self._model.path} {text.format(shown / total)}. "
                    "Name this pair's model, or train one with `lexsel train`."
                )
                return
