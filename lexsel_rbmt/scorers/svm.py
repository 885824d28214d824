"""A linear SVM per word with calibrated probabilities (Chan, Ng and Chiang 2007)."""

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.scorers.base import Batch, Scorer
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.linear import LinearClassifiers, template_values

# Collocations, parts of speech, and the words of this, the previous and the next sentence.
TEMPLATES = ("bias", "word-1", "word+1", "word-1 word+1", "pos-1", "pos+0", "pos+1", "sentences1")


class Svm(Scorer):
    """Calibration is linear in the margins, so training folds it into the weights."""

    sentences_before = sentences_after = 1
    cost = 5

    def __init__(self, model: Model, name: str) -> None:
        super().__init__(model, name)
        self._prior = Frequency(model)
        self._classifiers = LinearClassifiers(model.section(name))

    def score(self, batch: Batch) -> Array:
        prior, values = self._prior.score(batch), template_values(batch, TEMPLATES)
        return self._classifiers.score(
            prior, batch.labels, batch.owners, batch.offsets, batch.words, values
        )
