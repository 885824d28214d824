"""What a scorer declares of itself: its parts, its needs and its fall-back weights."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from lexsel_rbmt.model.checks import ArrayChecker


class Part(NamedTuple):
    """The arrays that one fitter makes, which a model stores under `name`."""

    name: str
    # A function of `fitting/`, as "module.function". The stage must not import it.
    # A guard has none: training makes its arrays from what the pair's programs say.
    fitter: str | None
    # Given the part's name, checks all that scoring takes on trust.
    check: Callable[[ArrayChecker, str], object]


class Need(Enum):
    """What training must have. Each value ends the sentence "the scorer needs"."""

    TARGET_TEXT = "target text. Add --target"
    # A teacher's labels on source text will do.
    LABELS = "labels. Add --source, or --source-text"
    # Back-translated text will do.
    TRANSLATIONS = "bitext. Add --source"
    HUMAN_LABELS = "real bitext or a gold set. Add --source"
    BITEXT = "raw bitext. Use --pair, --source and --target"
    WORDNET = "a wordnet. Add --wordnet DIR TAB"
    WIKTIONARY = "Wiktionary. Add --wiktionary F"
    ENCODER = "a pretrained encoder. Add --encoder NAME"
    # From back-translated text it learns nothing that helps.
    ENCODER_AND_LABELS = "a pretrained encoder, and labels. Add --encoder NAME and --source"
    NO_TRAINING = "no training. Drop it from --scorers, and add --corrections F"
    STARTING_MODEL = "a model to start from. Drop --scorers, and add --from MODEL"
    GUARD = "no naming, as training adds it. Drop it from --scorers"


# Needs that only a flag of their own meets.
RESOURCES = (Need.WORDNET, Need.WIKTIONARY)
ENCODED = (Need.ENCODER, Need.ENCODER_AND_LABELS)


class Tried(Enum):
    """When training tries a scorer that `--scorers` does not name."""

    ALWAYS = auto()
    # It is too slow when every word is ambiguous.
    WITH_DICTIONARY = auto()
    # A sibling does as well.
    NEVER = auto()


class Fallback(NamedTuple):
    """A scorer's weight where there are no labels to tune it on, by what training has.

    The last that applies counts. With none, it is in the mix only if `--scorers` names it. The
    values were tuned on held-out English-Spanish bitext, the graphs' only beside back-translation.
    """

    target_text: float | None = None
    back_translation: float | None = None
    self_training: float | None = None
