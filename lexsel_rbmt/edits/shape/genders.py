"""Finds the gender in which a bitext uses a noun as the translation of one source word.

`la papa` is a potato and `el papa` a pope. The target's analyser may know only one of them, and its
tagger may mistake one for the other, so the determiners and adjectives beside the noun have a say.
"""

from collections import Counter

from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.units import Reading
from lexsel_rbmt.stream.word_classes import GENDERS

# The tagger's gender counts if this share of the links has it. Below that the noun varies, as one
# for people does, and the pair's own entries show how to inflect it.
MIN_SHARE_OF_LINKS = 0.8
# The noun's neighbours overrule the tagger if less than this share of them agrees with it. The
# share is low because Spanish writes `el agua`, which only its plural and its adjectives give away.
MIN_SHARE_AGREEING = 0.2
# One neighbour alone may belong to another noun.
MIN_NEIGHBOURS = 2
# The parts of speech that agree with a noun, by their distance from it.
_AGREEING = {-1: ("det", "adj"), 1: ("adj",)}


def meant_gender(bitext: LinkedBitext, word: str, noun: str) -> str | None:
    """The noun's gender where it translates this source word, or None if that varies."""
    (readings, tokens, _), places = bitext.target, bitext.places_of(word, noun)
    tagged = Counter(gender_of(readings[token]) for token in tokens[places].tolist())
    beside = Counter(
        gender
        for distance, parts_of_speech in _AGREEING.items()
        for token in tokens.take(places + distance, mode="clip").tolist()
        if readings[token].tags[:1] and readings[token].tags[0] in parts_of_speech
        if (gender := gender_of(readings[token]))
    )
    if not tagged:
        return None
    gender, count = tagged.most_common(1)[0]
    is_contradicted = beside[gender or ""] < MIN_SHARE_AGREEING * beside.total()
    if gender and is_contradicted and beside.total() >= MIN_NEIGHBOURS:
        return beside.most_common(1)[0][0]
    return gender if count >= MIN_SHARE_OF_LINKS * tagged.total() else None


def gender_of(word: Reading) -> str | None:
    return next((tag for tag in word.tags if tag in GENDERS), None)
