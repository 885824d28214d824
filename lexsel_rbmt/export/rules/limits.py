"""The guards and the learned translations, as rules can have them.

A margin lowers a label's starting weight, a barred label gets no rule, and a fault is removed.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.lrx_patterns import parse_label
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.export.exportable import Exportable
from lexsel_rbmt.model.edit_table import by_word
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.scorers.corrections import ADDED_MARGIN, added_labels
from lexsel_rbmt.stage.scorers.faults import Faults
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.stream.units import Reading, split_word


class Fault(NamedTuple):
    """A candidate that rules must remove, because the pair cannot generate it."""

    word: str
    # As its dictionary entry has it, as in `evento<n><f>`.
    entry: str
    # The one form that fails, as in `evento<n><f><pl>`. Empty if they all do.
    form: str

    @property
    def candidate(self) -> str:
        return self.form or self.entry


class RuleLimits:
    """What the guards and the learned translations allow each word's rules.

    `forms` has, for a word, the labels that the bidix offers for each of its left sides.
    """

    def __init__(self, decoder: Decoder, forms: Mapping[str, Sequence[list[str]]]) -> None:
        edits = decoder.edits
        self._order, self._negation, self._forms = decoder.order, decoder.vetoes.negation, forms
        self._stored = by_word(edits.allowed(Force.OFFER))
        # The edits whose entries the bidix is to get.
        self.offers = by_word(Exportable.of(edits).offers) if decoder.offers else {}
        self._added = added_labels(edits)
        self.corrected: dict[str, list[str]] = defaultdict(list)
        for pin in edits.select(Force.PREFER):
            self.corrected[pin.word].append(pin.candidate)
        listed = edits.select(Force.FORBID, Origin.PAIR) if Faults.name in decoder.mix.names else []
        # Only a faulty entry with a rival is forbidden. A retagged one is about to get a rival.
        retagged = (edit for own in self.offers.values() for edit in own)
        found = (Fault(e.word, e.candidate, e.condition.form) for e in (*listed, *retagged))
        self.faults: dict[str, list[Fault]] = defaultdict(list)
        for fault in dict.fromkeys(fault for fault in found if fault.entry):
            self.faults[fault.word].append(fault)

    @property
    def keeps_defaults(self) -> bool:
        return self._order is not None

    def rules_default(self, word: str, labels: Sequence[str]) -> str | None:
        order = self._order
        return next((name for name in labels if order and order.is_rules_default(word, name)), None)

    def labels(self, word: str, trained: list[str]) -> list[str]:
        """Return training's labels, and any that the dictionary or a correction has brought."""
        learned = self.offers.get(word)
        own = [form for form in self._forms.get(word, ()) if len(form) > 1 or learned]
        more = [form[0] for form in own] if self._order or learned else []
        more += learned[0].pattern[0].in_dictionary[:1] if learned and not own else []
        known = {parse_label(name).word for name in trained}
        labels = [*trained, *(name for name in more if parse_label(name).word not in known)]
        # Alone, a corrected label's starting weight would make it win everywhere.
        return list(dict.fromkeys([*labels, *self.corrected.get(word, ())])) if labels else []

    def margins(self, word: str, labels: list[str], trained: int) -> Array:
        """By how much each label must lead, or infinity if it is to have no rule.

        The first `trained` labels are those that training saw.
        """
        margins = self._order_margins(word, labels, trained)
        margins += [ADDED_MARGIN * ((word, name) in self._added) for name in labels]
        margins[[not self._is_offered(word, name) for name in labels]] = np.inf
        default = self._default(word, labels, trained) or labels[0]
        margins[[self._reverses(word, default, name) for name in labels]] = np.inf
        if np.isfinite(margins).any() and margins.min() >= BARRED:
            # The default cannot be generated, so one of the barred has to do.
            return np.where(np.isfinite(margins), 0.0, np.inf)
        return np.where(margins < BARRED, margins, np.inf)

    def cues(self, word: str) -> dict[str, tuple[str, ...]]:
        """By label: the cues of each of the word's learned translations that needs one."""
        own = self.offers.get(word, ())
        return {edit.output.word: edit.condition.near for edit in own if edit.condition.near}

    def retagged(self, word: str) -> dict[str, list[Reading]]:
        """By faulty entry: the forms of the retagged entry that takes its place."""
        return {
            edit.candidate: [
                Reading(split_word(edit.output.word).lemma, shape.target)
                for shape in edit.output.shapes
                if shape.target
            ]
            for edit in self.offers.get(word, ())
            if edit.candidate
        }

    def _default(self, word: str, labels: list[str], trained: int) -> str | None:
        if (default := self.rules_default(word, labels)) is not None:
            return default
        default = self._order.first(word) if self._order and trained else None
        # The bidix may have been reordered since training.
        firsts = [form[0] for form in self._forms.get(word, ()) if default in form]
        return firsts[0] if firsts and default not in firsts else default

    def _order_margins(self, word: str, labels: list[str], trained: int) -> Array:
        if not self._order:
            return np.zeros(len(labels))
        forms = self._forms.get(word, ())
        default = self._default(word, labels, trained)
        margins = np.array(
            self._order.margins(
                word, labels, default if default and default in labels else labels[0]
            )
        )
        # A form that lacks the default has its own first candidate, which must stay if it is new.
        for number in np.flatnonzero(np.isin(labels, [f[0] for f in forms if default not in f])):
            is_new = 0 < trained <= number and word not in self.corrected
            margins[number] = -BARRED if is_new else 0
        return margins

    def _reverses(self, word: str, default: str, label: str) -> bool:
        """Rules cannot check that such a label's clause is negated already, as the stage does."""
        readings = split_word(word), parse_label(default), parse_label(label)
        return label not in self.corrected.get(word, ()) and self._negation.reverses(*readings)

    def _is_offered(self, word: str, label: str) -> bool:
        """Whether a bidix with the learned entries has it, in a shape that can be generated."""
        target = parse_label(label)
        # An unknown word never reaches the bidix, and `@` goes once a word has an entry.
        if (word.startswith("*") and not split_word(word).tags) or label.startswith("@"):
            return False
        if any(edit.output.word == target.word for edit in self.offers.get(word, ())):
            return True
        for fault in self.faults.get(word, ()):
            entry = parse_label(fault.entry)
            if not fault.form and entry.word == target.word and {*target.tags} <= {*entry.tags}:
                return False
        if word in self._stored:
            listed = (parse_label(name).word for form in self._forms.get(word, ()) for name in form)
            offered = (
                name for edit in self._stored[word] for name in edit.pattern[0].in_dictionary
            )
            return target.word in {*offered, *listed}
        return True
