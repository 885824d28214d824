"""Finds the learned translations that a maintainer bans."""

from collections.abc import Iterable, Mapping, Sequence

from lexsel_rbmt.edits.propose.corrections.locating import Located, fits
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.learned import Learned, LearnedWord, Shape
from lexsel_rbmt.model.learned_phrases import Phrase
from lexsel_rbmt.model.metadata import Ban
from lexsel_rbmt.readers.corrections.correction_file import ADD, BAN
from lexsel_rbmt.stream.units import Reading, names_of, parse_reading, parse_unit, split_word

Words = Mapping[str, LearnedWord]


def find_bans(located: Sequence[Located], words: Words, phrases: Sequence[Phrase]) -> list[Ban]:
    """A ban of what the model never learned is no error, as one file serves many models."""
    bans: list[Ban] = []
    for each in located:
        if each.sign != BAN or each.fault:
            continue
        place, sources = each.correction.place, _sources(each, words)
        for other in located:
            is_same = other.sign == ADD and fits(each.translation, other.translation)
            if is_same and set(sources) & set(_sources(other, words)):
                raise InputError(f"{place}: contradicts {other.correction.place}. Drop one.")
        if found := named(each, words, phrases):
            bans += [ban for ban in found if ban not in bans]
        elif fault := dictionary_fault(each, words):
            raise InputError(f"{place}: {fault}")
    return bans


def named(ban: Located, words: Words, phrases: Sequence[Phrase]) -> list[Ban]:
    """The learned translations that this line speaks of, alone or in phrases."""
    if of_phrases := [
        Ban(word=phrase.name, label=part.translations[0].word)
        for phrase in phrases
        if phrase.is_named(ban.correction.word)
        for part in phrase.parts
        if part and _is_meant(ban, part.translations[0])
    ]:
        return of_phrases
    parts = [each for phrase in phrases for each in zip(phrase.words, phrase.parts, strict=True)]
    sources = set(_sources(ban, {*words, *(word for word, _ in parts)}))
    found = [
        (word, each)
        for word in sorted(sources)
        if word in words
        for each in words[word].translations
    ]
    found += [
        (word, each)
        for word, part in parts
        if part and word in sources
        for each in part.translations
        if each.word not in part.offered
    ]
    names = {(word, each.word): None for word, each in found if _is_meant(ban, each)}
    return [Ban(word=word, label=label) for word, label in names]


def _is_meant(ban: Located, translation: Learned) -> bool:
    lemma, shapes = split_word(translation.word).lemma, translation.shapes or [Shape((), ())]
    return any(fits(ban.translation, Reading(lemma, tags or ())) for _, tags in shapes)


def dictionary_fault(ban: Located, words: Words) -> str | None:
    """What to say if the line names a candidate of the dictionary, and not its mended twin."""
    if len(ban.correction.word.split()) > 1 and not any(
        " " in split_word(word).lemma for word in _sources(ban, words)
    ):
        # It names a phrase, which may well use the dictionary's words.
        return None
    offered = [c for n in ban.positions for c in parse_unit(ban.units[n]).readings[1:]]
    mended = []
    for word in filter(None, map(words.get, _sources(ban, words))):
        offered += map(split_word, word.offered)
        mended += [each.word for each in word.translations if each.mends]
    if all(each.word in mended for each in offered if fits(ban.translation, each)):
        return None
    return (
        f"{ban.correction.signed[1]!r} is the dictionary's own, and only a learned translation can "
        "be banned. Take it out of the bidix, or correct the sentences that it spoils."
    )


def _sources(line: Located, words: Iterable[str]) -> list[str]:
    if line.correction.sentence:
        return sorted({parse_unit(line.units[n]).readings[0].word for n in line.positions})
    name = parse_reading(line.correction.word).word
    return [word for word in words if name in names_of(word)]
