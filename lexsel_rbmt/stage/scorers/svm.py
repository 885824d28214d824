"""A linear SVM per word with calibrated probabilities (Chan, Ng and Chiang 2007)."""

from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.scorers.frequency import FREQUENCY
from lexsel_rbmt.stage.scorers.linear import LinearScorer, check_classifiers
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part, Tried

# Collocations, parts of speech, and the words of this, the previous and the next sentence.
TEMPLATES = ("bias", "word-1", "word+1", "word-1 word+1", "pos-1", "pos+0", "pos+1", "sentences1")


class Svm(LinearScorer):
    """Calibration is linear in the margins, so training folds it into the weights."""

    name = "svm"
    parts = (FREQUENCY, Part("svm", "svm.fit_svm", check_classifiers))
    needs = Need.HUMAN_LABELS
    fallback = Fallback()
    tried = Tried.WITH_DICTIONARY
    cost = 5
    base_priority = 4
    sentences_before = sentences_after = 1

    def __init__(self, model: Model) -> None:
        LinearScorer.__init__(self, model, TEMPLATES)
