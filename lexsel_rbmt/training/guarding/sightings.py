"""Shows each learned translation to the witnesses, with the examples that training has of it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.witnesses import Sightings, Witnesses
from lexsel_rbmt.examples.examples import Examples, LabelOrigin
from lexsel_rbmt.model.edits import Edit


def with_witnesses(
    offers: Sequence[Edit], examples: Examples, witnesses: Witnesses, defaults: Mapping[str, str]
) -> Iterator[Edit]:
    """`defaults` has the label of each word for which the pair's rules choose one."""
    strings, types = examples.vocabularies, examples.text.types
    order = np.argsort(examples.words, kind="stable")
    words, positions = examples.words[order], examples.positions[order]
    answers = examples.answer_labels[order]
    firsts = types.candidates.label[types.columns.first[examples.types()[order]]]
    is_judged = (examples.units.origins[order] == LabelOrigin.JUDGE) & (answers != ABSENT)
    is_translated = examples.has_target()[examples.line_of(positions)]
    for edit in offers:
        # Only a starting model's edit has had trials, and that model's own text vouches for it.
        if edit.evidence.trials and edit.condition.near is None:
            yield edit
            continue
        word = strings.words.id(edit.word)
        own = slice(*words.searchsorted([word, word + 1]))
        default = strings.labels.id(defaults[edit.word]) if edit.word in defaults else firsts[own]
        is_ours, is_default = (
            answers[own] == strings.labels.id(edit.output.word),
            answers[own] == default,
        )
        masks = (
            is_translated[own],
            is_ours & ~is_judged[own],
            is_default & ~is_judged[own],
            is_ours & is_judged[own],
            is_default & is_judged[own],
        )
        yield witnesses.heard(edit, Sightings(*(positions[own][mask] for mask in masks)))
