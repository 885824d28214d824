"""Opens a model for scoring: the file's own checks, and then those of each scorer's parts."""

from collections.abc import Iterable, Mapping

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model, damaged, read_model, section
from lexsel_rbmt.stage.scorers import all_scorers, parts_of
from lexsel_rbmt.stage.scorers.base import Scorer
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.stage.scorers.maxent import MaxEnt
from lexsel_rbmt.stage.scorers.properties import Part
from lexsel_rbmt.stage.scorers.svm import Svm

# The classifiers of two-word phrases are stored as a second model, under this prefix.
PHRASES = "phrases"
# Those that can classify phrases, the best first.
PHRASE_SCORERS: tuple[type[Scorer], ...] = (MaxEnt, Svm, Frequency)


def load_model(source: Model | StrPath | None = None) -> Model:
    """The built-in model if none is named. A part that no scorer here knows is left alone."""
    if isinstance(source, Model):
        return source
    model = read_model(source)
    check_parts(model, all_scorers())
    if model.buffers(PHRASES):
        phrases = section(model.stored, PHRASES)
        _check(model.stored | phrases, parts_of(all_scorers()), model.path)
    return model


def phrase_model(model: Model) -> Model:
    """The model with its phrases' parts in place of its words'."""
    return Model(model.metadata, model.arrays | model.section(PHRASES))


def check_parts(model: Model, scorers: Iterable[str]) -> None:
    """Check those parts of a model file that these scorers read, unless that has been done."""
    parts = [part for part in parts_of(scorers) if part.name in model.unchecked]
    _check(model.stored, parts, model.path)
    model.unchecked -= {part.name for part in parts}


def _check(arrays: Mapping[str, Buffer], parts: Iterable[Part], path: str) -> None:
    checker = ArrayChecker(arrays)
    try:
        for part in parts:
            if part.name in checker.parts:
                part.check(checker, part.name)
    except ValueError as error:
        raise damaged(path, error) from error
