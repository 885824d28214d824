"""Opens a model for scoring: the file's own checks, and then those of each scorer's parts."""

from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model, damaged, read_model
from lexsel_rbmt.scorers import SCORERS, parts_of
from lexsel_rbmt.scorers.base import Scorer
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.maxent import MaxEnt
from lexsel_rbmt.scorers.svm import Svm

# The classifiers of two-word phrases are stored as a second model, under this prefix.
PHRASES = "phrases"
# Those that can classify phrases, the best first.
PHRASE_SCORERS: tuple[type[Scorer], ...] = (MaxEnt, Svm, Frequency)


def load_model(source: Model | StrPath | None = None) -> Model:
    """The built-in model if none is named. A part that no scorer here knows is left alone."""
    if isinstance(source, Model):
        return source
    model = read_model(source)
    _check_parts(model, model.path)
    if model.section(PHRASES):
        _check_parts(phrase_model(model), model.path)
    return model


def phrase_model(model: Model) -> Model:
    """The model with its phrases' parts in place of its words'."""
    return Model(model.metadata, model.arrays | model.section(PHRASES))


def _check_parts(model: Model, path: str) -> None:
    checker = ArrayChecker(model.arrays)
    try:
        for part in parts_of(SCORERS):
            if part.name in checker.parts:
                part.check(checker, part.name)
    except ValueError as error:
        raise damaged(path, error) from error
