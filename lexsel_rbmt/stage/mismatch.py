"""Tells from a stream's first units that its model was trained for another."""

from lexsel_rbmt.buffers import Column
from lexsel_rbmt.errors import warn
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import UNSEEN
from lexsel_rbmt.model.vocabulary import FIRST_ID, UNKNOWN
from lexsel_rbmt.stage.features.columns import COUNT, ENDS, FIRST, LABEL, NO_END, WORD, WORD_CLASS
from lexsel_rbmt.stage.features.sentences import SegmentedText
from lexsel_rbmt.stream.word_classes import CLOSED

# The check ends after this many units.
CHECKED_UNITS = 5000
# A share is judged only once it is of this many units.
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
        self._path, self._tiers = model.path, Column(model.buffers("mix")["tiers"])
        self._knows_function_words = self._tiers.size >= MIN_WORDS
        # For each sign: how often it shows, and how often it could have.
        self._counts = [[0, 0] for _ in _SIGNS]
        # How many units are still to be seen. An open vocabulary's labels are no dictionary's.
        self.left = 0 if model.buffers(PHRASE_TABLE) else CHECKED_UNITS

    def see(self, text: SegmentedText, start: int, end: int) -> None:
        """Count the units between these positions. It warns at most once."""
        signs: list[list[int]] = [[], [], []]
        for position in range(start, end):
            if self.left and text.at(position, ENDS) == NO_END:
                self.left -= 1
                word, first = text.at(position, WORD), text.at(position, FIRST)
                if self._knows_function_words and text.at(position, WORD_CLASS) == CLOSED:
                    signs[0].append(word)
                if word >= FIRST_ID and not text.at(position, COUNT):
                    signs[1].append(text.at(position, LABEL))
                if self._tiers.at(word) != UNSEEN:
                    rows = range(first, first + text.at(position, COUNT))
                    signs[2] += [text.table.candidates.at(row, LABEL) for row in rows]
        for counts, ids in zip(self._counts, signs, strict=True):
            counts[:] = counts[0] + ids.count(UNKNOWN), counts[1] + len(ids)
        for (shown, total), (limit, sign) in zip(self._counts, _SIGNS, strict=True):
            if total >= ENOUGH and shown > limit * total:
                self.left = 0
                warn(
                    f"{self._path} {sign.format(shown / total)}. "
                    "Name this pair's model, or train one with `lexsel train`."
                )
                return
