"""Word classes, from the part-of-speech tags that Apertium's languages share."""

from collections.abc import Sequence
from typing import Final

CLOSED: Final = 0
NOUN: Final = 1
VERB: Final = 2
MODIFIER: Final = 3
PROPER_NOUN: Final = 4
_CLASSES = {"n": NOUN, "np": PROPER_NOUN, "v": VERB, "vaux": VERB, "adj": MODIFIER, "adv": MODIFIER}
# The tags of verbs that are neither auxiliaries nor the copula.
FULL_VERBS = ("vblex", "v")
GENDERS = ("m", "f", "nt", "ut")
NUMBERS = ("sg", "pl")


def class_of(tags: Sequence[str]) -> int:
    if not tags:
        # The analyser's unknown words, which are mostly names.
        return PROPER_NOUN
    return VERB if tags[0].startswith("vb") else _CLASSES.get(tags[0], CLOSED)


def is_participle(tags: Sequence[str]) -> bool:
    return tuple(tags[1:2]) == ("pp",)


def is_particle(tags: Sequence[str]) -> bool:
    """Whether it is an adverb or a preposition, as are the words that change a verb's sense."""
    return bool(tags) and tags[0] in ("adv", "pr")
