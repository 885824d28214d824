"""What the origins of edits read: a linked bitext, lexicons, and the pair that is to translate."""

from lexsel_rbmt.apertium.modes import Mode, direction
from lexsel_rbmt.edits.lexicons import Lexicons
from lexsel_rbmt.edits.meaning.checks import MeaningChecks
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.propose.listed_words import read_citations
from lexsel_rbmt.edits.shape.shaper import Shaper
from lexsel_rbmt.edits.standards.standard import Standard
from lexsel_rbmt.edits.witnesses import Witnesses
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.examples.multiwords import with_multiwords


class TrainingText:
    """A bitext, with the one shaper, checks and witnesses that all its proposals pass."""

    def __init__(
        self,
        bitext: LinkedBitext,
        pair: AskedPair,
        lexicons: Lexicons,
        witnesses: Witnesses,
        standard: Standard,
        target_mode: Mode | None = None,
    ) -> None:
        """With a `target_mode` to read their words, lexicons propose for untranslated lines."""
        self.bitext, self.pair = with_multiwords(bitext), pair
        self.lexicons, self.witnesses, self.standard = lexicons, witnesses, standard
        self.citations = read_citations(self.bitext, lexicons, target_mode) if target_mode else {}
        readings = (reading for own in self.citations.values() for reading, _ in own)
        self.shaper = Shaper(self.bitext, pair, readings)
        contrasts = Contrasts(direction(pair.runner.mode.name), lexicons)
        self.meaning = MeaningChecks(self.bitext, contrasts)
