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
from typing import NamedTuple

from lexsel_rbmt.stream.word_classes import NOUN, VERB

# How far a template may look for one word, such as the nearest noun.
REACH = 10
# Both ids of a pair must fit so many bits. Rarer words than that would teach little in pairs.
PAIR_BITS = 16
_NEAREST = {"noun": NOUN, "verb": VERB}
_TEMPLATE = re.compile(r"([a-z]+)([-+]?)(\d*)")


class Lookup(NamedTuple):
    """A property of the first unit that has `word_class`, among those at `offsets`.

    With no class there is one offset. Past the sentence, or if none fits, it is the edge's.
    """

    column: str
    offsets: range
    word_class: int | None = None


@lru_cache(1024)
def lookups(template: str) -> tuple[Lookup, ...]:
    """None for the bias, and two for a pair."""
    if " " in template:
        (first,), (second,) = map(lookups, template.split())
        return first, second
    name, side, distance = parse(template)
    step = 1 if side == "+" else -1
    if name == "bias":
        return ()
    if name == "tense":
        return (Lookup("tags", range(0, -REACH - 1, -1), VERB),)
    if distance > REACH or not (side or (name not in _NEAREST and not distance)):
        raise ValueError(template)
    if name in _NEAREST:
        return (Lookup("word", range(step, step * (REACH + 1), step), _NEAREST[name]),)
    return (Lookup(name, range(step * distance, step * distance + 1)),)


@lru_cache(1024)
def parse(template: str) -> tuple[str, str, int]:
    """Its name, its side and its number."""
    if not (match := _TEMPLATE.fullmatch(template)):
        raise ValueError(template)
    return match[1], match[2], int(match[3] or 0)
