"""How likely each form of a word is, alone and beside its neighbours.

Croatian `pobjede` is a singular after a preposition, and a plural before a verb. No tagger sees an
unknown word's readings, so the stage chooses among them by how known words are tagged in the text.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import log

import numpy as np

from lexsel_rbmt.arrays import numbered
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.model.edits import Tags
from lexsel_rbmt.model.entries import Form
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabulary
from lexsel_rbmt.stream.units import tag_text

# A form that the text lacks counts as if it had been seen this often.
UNSEEN_COUNT = 0.1
# A form's neighbours are smoothed with this many of its part of speech's.
SMOOTHING = 20.0
# A neighbour that changes the odds by fewer nats is not stored.
MIN_WEIGHT = 0.3


def without_syntax(tags: Tags) -> Tags:
    """The tags as the analyser gave them, less any such as `@SUBJ` from a constraint grammar."""
    return tuple(tag for tag in tags if not tag.startswith("@"))


class SourceForms:
    """The counts of the forms in some source text."""

    def __init__(self, text: Side, alone: Side, names: Vocabulary) -> None:
        """`alone` has a known word in each form, which shows its tags where the text does not."""
        self._counts: Counter[Tags] = Counter()
        variants: Counter[Tags] = Counter()
        for side in (text, alone):
            for (word, *_), count in zip(side.readings, side.counts.tolist(), strict=True):
                self._counts[without_syntax(word.tags)] += count
                variants[word.tags] += count
        self._at_slot = {without_syntax(tags): tags for tags, _ in reversed(variants.most_common())}
        self._total = max(self._counts.total(), 1)
        self._left, self._right = (_neighbours(text, names, step) for step in (-1, 1))

    def likeliest(self, forms: Iterable[Tags], count: int) -> list[Tags]:
        return sorted(forms, key=lambda tags: (-self._counts[tags], tags))[:count]

    def form(self, tags: Tags) -> Form:
        weight = log((self._counts[tags] + UNSEEN_COUNT) / self._total)
        left, right = (_weights(own, tags) for own in (self._left, self._right))
        return Form(self._at_slot.get(tags, tags), round(weight, 1), left, right)


def _neighbours(text: Side, names: Vocabulary, step: int) -> dict[Sequence[str], Counter[int]]:
    """The parts of speech on one side: of each form, of each part of speech, and of any word."""
    words = [unit[0] for unit in text.readings]
    forms, form_of, _ = numbered([("\t".join(without_syntax(word.tags)) for word in words)])
    # A sentence's first word has no left neighbour.
    ids = [
        BOUNDARY if step < 0 and "sent" in x.tags else names.id(tag_text(x.tags[:1])) for x in words
    ]
    beside = np.roll(np.array(ids, np.int64)[text.tokens], -step)
    keys, counts = np.unique(
        form_of[text.tokens].astype(np.int64) << 32 | beside, return_counts=True
    )
    found: dict[Sequence[str], Counter[int]] = {}
    for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
        tags = tuple(forms[key >> 32].split("\t"))
        for name in (tags, tags[0], ()):
            found.setdefault(name, Counter())[key & 0xFFFFFFFF] += count
    return found


def _weights(neighbours: dict[Sequence[str], Counter[int]], tags: Tags) -> dict[int, float]:
    """For each neighbour: the logarithm of how much commoner it is beside this form."""
    own, alike, every = (neighbours.get(name, Counter()) for name in (tags, tags[0], ()))
    weights = {}
    for neighbour, count in sorted(every.items()):
        usual = count / every.total()
        expected = (alike[neighbour] + SMOOTHING * usual) / (alike.total() + SMOOTHING)
        share = (own[neighbour] + SMOOTHING * expected) / (own.total() + SMOOTHING)
        weights[neighbour] = round(log(share / usual), 1)
    return {neighbour: x for neighbour, x in weights.items() if abs(x) >= MIN_WEIGHT}
