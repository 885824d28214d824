"""What the origins of edits read: a linked bitext, and the pair that is to translate its source."""

from collections.abc import Container

from lexsel_rbmt.edits.meaning.checks import MeaningChecks
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.shape.shaper import Shaper
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.examples.multiwords import with_multiwords


class TrainingText:
    """A bitext, with the one shaper and the one set of checks that all its proposals pass."""

    def __init__(
        self, bitext: LinkedBitext, pair: AskedPair, listed: Container[tuple[str, str]] = ()
    ) -> None:
        """`listed` are the pairs of lemmas that a lexicon has as translations."""
        self.bitext, self.pair, self.listed = with_multiwords(bitext), pair, listed
        self.shaper, self.meaning = Shaper(self.bitext, pair), MeaningChecks(self.bitext)
