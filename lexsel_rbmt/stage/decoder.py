"""A loaded model, set up for one method."""

from collections.abc import Iterable

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.file import Model, damaged, read_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stage.matching.vetoes import Vetoes
from lexsel_rbmt.stage.scorers import scorer_names
from lexsel_rbmt.stage.search.mix import Mix, method_weights, methods_of, scorer_weights
from lexsel_rbmt.stage.unit_types import UnitTypes

# Of a model's own beam, since search takes memory in proportion. --beam may ask for more.
MAX_BEAM = 1000


class Decoder:
    """A model with one method's scorers, its beam width, and the edits that it may apply."""

    def __init__(
        self,
        model: Model | StrPath | None = None,
        method: str | None = None,
        scorers: str | Iterable[str] | None = None,
        beam: int | None = None,
        extend: bool = False,
        join_terms: bool = False,
    ) -> None:
        if beam is not None and beam < 1:
            raise UsageError(f"the beam width must be at least 1, not {beam}.")
        if method and scorers is not None:
            raise UsageError("--scorers makes a method of its own. Drop it, or drop --method.")
        # Only the parts that the mix reads get checked, as the others' checks may need numpy.
        # A caller that reads more must pass what `load_model` gives.
        self.model = model = model if isinstance(model, Model) else read_model(model)
        try:
            settings = model.metadata["settings"]
            self.beam: int = beam or min(settings["beam"], MAX_BEAM)
            if scorers is None:
                self.method: str = method or settings["method"]
                if not method and self.method not in methods_of(model):
                    raise ValueError("it lacks its own default method")
                weights = method_weights(model, self.method)
            else:
                weights = scorer_weights(model, scorer_names(scorers))
                self.method = ",".join(weights)
            self.mix = Mix(model, weights)
            self.vocabularies = Vocabularies.of(model)
        except (KeyError, TypeError, ValueError) as error:
            raise damaged(model.path, error) from error
        self.order = self.mix.order
        self.edits, self.vetoes = EditTable(model), Vetoes.of(model)
        self.offers = Offers.stored(self.edits) if extend or join_terms else None
        self.join_terms = join_terms

    def unit_types(self) -> UnitTypes:
        """A new table of units, which reads them as the stage does."""
        return UnitTypes(self.vocabularies, None, self.order, self.offers, self.vetoes.negation)

    @property
    def signature(self) -> str:
        signature = f"model:{self.model.stamp.checksum}|method:{self.method}|beam:{self.beam}"
        return signature + "|extend" * bool(self.offers) + "|join-terms" * self.join_terms
