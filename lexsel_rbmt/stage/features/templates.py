"""The feature templates that training and selection share.

Models name their templates, so a name's meaning never changes.

    word-1, pos+2, tags+0, case+0, label+1   a property of the unit so many places away
    key-1                                    as `word-1`, with a hash for an unknown word
    noun-, noun+, verb-, verb+               the nearest such word on that side
    tense                                    the tags of the unit if a verb, or else of `verb-`
    bias                                     always 0
    "A B"                                    two of these together
    bag8                                     the open-class words within 8 places
    sentences1                               the distinct ones within 1 sentence

Only the last reaches out of the unit's sentence.
"""

import re
from functools import lru_cache
from typing import Final

from lexsel_rbmt.buffers import ABSENT
from lexsel_rbmt.stage.features.columns import CASE, KEY, LABEL, POS, TAGS, WORD
from lexsel_rbmt.stage.features.sentences import MAX_SENTENCE
from lexsel_rbmt.stream.word_classes import NOUN, VERB

# How far a template may look for one word, such as the nearest noun.
REACH: Final = 10
# Both ids of a pair must fit this many bits. Rarer words than that would teach little in pairs.
PAIR_BITS: Final = 16
_PROPERTIES = {"word": WORD, "pos": POS, "tags": TAGS, "label": LABEL, "case": CASE, "key": KEY}
_NEAREST = {"noun": NOUN, "verb": VERB}
_TEMPLATE = re.compile(r"([a-z]+)([-+]?)(\d*)")


def pair_value(first: int, second: int) -> int:
    """Two ids as one value, or ABSENT if either is absent or too rare."""
    return ABSENT if (first | second) >> PAIR_BITS else first << PAIR_BITS | second


class Lookup:
    """A property of the unit at `offset`.

    With a `word_class`, it is of the first such unit from there on, going by `step`. Past the
    sentence, or if none fits, it is the edge's.
    """

    offset: int
    word_class: int
    step: int
    column: int

    def __init__(self, template: str) -> None:
        name, side, distance = _parse(template)
        self.step = 1 if side == "+" else -1
        self.offset, self.word_class = self.step * distance, ABSENT
        if name == "tense":
            name, self.offset, self.word_class, self.step = "tags", 0, VERB, -1
        elif distance > REACH or (not side and (distance or name in _NEAREST)):
            raise ValueError(template)
        elif name in _NEAREST:
            name, self.offset, self.word_class = "word", self.step, _NEAREST[name]
        if name not in _PROPERTIES:
            raise ValueError(template)
        self.column = _PROPERTIES[name]


class Template:
    """A parsed template. Raises ValueError for a name that means nothing."""

    # The bias and a bag have neither of these, and only a pair has both.
    first: Lookup | None
    second: Lookup | None
    # How many places, or else how many sentences, a bag reaches. Both are ABSENT for no bag.
    places: int
    sentences: int
    # The most values that it can have for one unit.
    most: int

    def __init__(self, name: str) -> None:
        self.first = self.second = None
        self.places, self.sentences, self.most = ABSENT, ABSENT, 1
        if " " in name:
            self.first, self.second = map(Lookup, name.split())
        elif (parsed := _parse(name))[0] == "bag":
            self.places, self.most = parsed[2], MAX_SENTENCE
        elif parsed[0] == "sentences":
            self.sentences, self.most = parsed[2], MAX_SENTENCE * (2 * parsed[2] + 1)
        elif parsed[0] != "bias":
            self.first = Lookup(name)


@lru_cache(1024)
def template_named(name: str) -> Template:
    return Template(name)


def _parse(template: str) -> tuple[str, str, int]:
    """Its name, its side and its number."""
    if not (match := _TEMPLATE.fullmatch(template)):
        raise ValueError(template)
    return match[1], match[2], int(match[3] or 0)
