"""What the user can set about a model."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.stage.scorers import scorer_names
from lexsel_rbmt.stage.search.mix import BACKOFF

METHODS = ("most-frequent", "hmm1", "hmm2", "maxent", "memm", BACKOFF, "mix")
# The encoder of `--judge`, unless that names another.
USUAL_JUDGE = "sentence-transformers/LaBSE"


@dataclass(frozen=True)
class Settings:
    """The settings of a model.

    Each field is stored in the model, and is a keyword of `train` and a flag of the command.
    """

    method: str = "mix"
    # What the mix may draw on. By default, all that the data allows.
    scorers: Sequence[str] | None = None
    hmm_order: int = 2
    beam: int = 5
    # These three make a `WordFilter`.
    min_count: int | None = None
    top: int | None = None
    words: Sequence[str] | None = None
    seed: int = 1
    open_vocabulary: bool = False
    phrases: bool = False
    extend: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise UsageError(f"no method {self.method!r}. Choose one of: {', '.join(METHODS)}.")
        if self.scorers is not None:
            if self.method != "mix":
                raise UsageError("--scorers chooses the mix. Drop it, or drop --method.")
            object.__setattr__(self, "scorers", scorer_names(self.scorers))
        if self.hmm_order not in (1, 2):
            raise UsageError(f"the HMM's order must be 1 or 2, not {self.hmm_order}.")
        for name, least in [("beam", 1), ("min_count", 1), ("top", 0), ("seed", 0)]:
            value = getattr(self, name)
            if value is not None and value < least:
                raise UsageError(f"--{name.replace('_', '-')} must be at least {least}.")

    def methods(self) -> dict[str, list[str]]:
        """The scorers that each of the fixed methods joins."""
        return {
            "most-frequent": ["frequency"],
            "hmm1": ["frequency", "hmm1"],
            "hmm2": ["frequency", "hmm2"],
            "maxent": ["maxent"],
            "memm": ["memm", f"hmm{self.hmm_order}"],
            BACKOFF: ["memm", "frequency", f"hmm{self.hmm_order}"],
        }
