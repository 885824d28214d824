"""The guards and the learned translations, as rules can have them.

A margin lowers a label's starting weight, a barred label gets no rule, and a fault is removed.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from lexsel_rbmt.apertium.lrx_patterns import parse_label
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.faults import Fault
from lexsel_rbmt.model.learned import LearnedWord, LearnedWords
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.scorers.corrections import ADDED_MARGIN, added_labels, entries_of
from lexsel_rbmt.stage.scorers.faults import Faults, faults_of
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.stream.units import Reading, split_word


class RuleLimits:
    """What the guards and the learned translations allow each word's rules.

    `forms` has, for a word, the labels that the bidix offers for each of its left sides.
    """

    def __init__(self, decoder: Decoder, forms: Mapping[str, Sequence[list[str]]]) -> None:
        model = decoder.model
        self._order, self._negation, self._forms = decoder.order, decoder.negation, forms
        self._stored = dict(LearnedWords.of(model))
        self._learned: dict[str, LearnedWord] = self._stored if decoder.extension else {}
        self._added = added_labels(model)
        self.corrected: dict[str, list[str]] = defaultdict(list)
        for entry in entries_of(model):
            self.corrected[entry["word"]].append(entry["label"])
        self.faults: dict[str, list[Fault]] = defaultdict(list)
        # The scorer knows only faults that have a rival, and a twin is to become one.
        mended = [
            Fault(name, each.mends)
            for name, word in self._learned.items()
            for each in word.translations
            if each.mends
        ]
        listed = faults_of(model) if Faults.name in decoder.mix.names else []
        for fault in dict.fromkeys([*listed, *mended]):
            self.faults[fault.word].append(fault)

    @property
    def keeps_defaults(self) -> bool:
        return self._order is not None

    def rules_default(self, word: str, labels: Sequence[str]) -> str | None:
        order = self._order
        return next((name for name in labels if order and order.is_rules_default(word, name)), None)

    def labels(self, word: str, trained: list[str]) -> list[str]:
        """Return training's labels, and any that the dictionary or a correction has brought."""
        learned = self._learned.get(word)
        own = [form for form in self._forms.get(word, ()) if len(form) > 1 or learned]
        more = [form[0] for form in own] if self._order or learned else []
        more += learned.offered[:1] if learned and not own else []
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

    def twins(self, word: str) -> dict[str, list[Reading]]:
        """By faulty entry, the shapes of the mended twin that takes its place."""
        return {
            each.mends: [Reading(split_word(each.word).lemma, t) for _, t in each.shapes if t]
            for each in (self._learned[word].translations if word in self._learned else ())
            if each.mends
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
        learned = self._learned[word].translations if word in self._learned else ()
        if any(each.word == target.word for each in learned):
            return True
        for fault in self.faults.get(word, ()):
            entry = parse_label(fault.entry)
            if not fault.form and entry.word == target.word and {*target.tags} <= {*entry.tags}:
                return False
        if word in self._stored:
            listed = (parse_label(name).word for form in self._forms.get(word, ()) for name in form)
            return target.word in {*self._stored[word].offered, *listed}
        return True
