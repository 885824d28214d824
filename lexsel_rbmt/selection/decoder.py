"""A loaded model, set up for one method."""

from collections.abc import Iterable

from lexsel_rbmt.errors import ModelError, UsageError
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers import scorer_names
from lexsel_rbmt.selection.mix import Mix, method_weights, scorer_weights


class Decoder:
    def __init__(
        self,
        path: StrPath | None = None,
        method: str | None = None,
        scorers: str | Iterable[str] | None = None,
        beam: int | None = None,
    ) -> None:
        if beam is not None and beam < 1:
            raise UsageError(f"the beam width must be at least 1, not {beam}.")
        if method and scorers is not None:
            raise UsageError("--scorers makes a method of its own. Drop it, or drop --method.")
        self.model = model = read_model(path)
        try:
            settings = model.metadata["settings"]
            self.beam: int = beam or settings["beam"]
            if scorers is None:
                self.method: str = method or settings["method"]
                weights = method_weights(model, self.method)
            else:
                weights = scorer_weights(model, scorer_names(scorers))
                self.method = ",".join(weights)
            self.mix = Mix(model, weights)
            self.vocabularies = Vocabularies.of(model)
        except (KeyError, TypeError, ValueError) as error:
            raise ModelError(
                f"{model.path}: a part of the model is missing or damaged ({error}). "
                "Train it again."
            ) from error

    @property
    def signature(self) -> str:
        return f"model:{self.model.stamp.checksum}|method:{self.method}|beam:{self.beam}"
