"""Reads a word that the pair lacks as a form of a lexicon's entry, or as a compound of two."""

from collections.abc import Iterable
from math import inf, log
from operator import attrgetter
from typing import Any, Final

from msgspec import structs

from lexsel_rbmt.model.edits import Edit, Tags, pattern_of
from lexsel_rbmt.model.entries import ENDING, Analysis, Entries, Entry, Form, has_entries
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stream.units import bare_lemma, parse_reading, word_of

# These were chosen on NTREX, by chrF and by model-labelled words.

# A shorter word is more often a particle or an abbreviation.
MIN_LETTERS: Final = 3
# A form counts only if this share of its entry's guessed paradigms has it.
MIN_SHARE: Final = 0.08
# Between two entries that have one form, their scores count this much.
SCORE_WEIGHT: Final = 0.7
# A word is in doubt if another lemma of its part of speech comes within this many nats.
LEMMA_MARGIN: Final = 0.3
# Each part of a compound has this many letters at least.
MIN_MODIFIER_LETTERS: Final = 4
MIN_HEAD_LETTERS: Final = 5
_NOUN, _ADJECTIVE = "n", "adj"


def analyses_of(word: str, tags: Tags, entries: Entries) -> list[Analysis]:
    """The ways to read a word that the pair lacks. There are none if it is to stay.

    If it has tags, it is a lemma that the analyser has and the bidix lacks.
    """
    if len(word) < MIN_LETTERS or entries.is_kept(word):
        return []
    # Many names look like compounds, as `Stardust` does.
    may_split, word = word.islower() and entries.spelling.links, word.lower()
    if tags:
        name = word_of(word, tags)
        own = [each.entry for each in entries.analyses(word) if each.entry.word == name]
        return [Analysis(entry, Form(tags, 0.0, {}, {}), 1.0) for entry in own[:1]]
    found = _as_form(word, entries)
    return _as_compound(word, entries) if may_split and not found else found


def entries_named(model: Model, names: Iterable[str]) -> list[Edit]:
    """The edits of the entries that a user may mean by `cabras`, `cabra` or `cabra<n>`.

    For `*cabras`, as a stream has it, each edit is one for just that form.
    """
    found: list[Edit] = []
    entries = Entries(model) if has_entries(model) else None
    for word in map(parse_reading, names):
        for each in analyses_of(bare_lemma(word), (), entries) if entries else ():
            if each.entry.translation and word.tags[:1] in ((), (each.entry.part_of_speech,)):
                edit = each.entry.as_edit()
                is_form = word.lemma.startswith("*")
                found.append(
                    structs.replace(edit, pattern=pattern_of(word.word)) if is_form else edit
                )
    return list(dict.fromkeys(found))


def weight_of(analysis: Analysis) -> float:
    """How likely it is out of context, in nats."""
    weight: float = SCORE_WEIGHT * analysis.entry.score + log(analysis.share) + analysis.form.weight
    return weight


def is_clear(entry: Entry, analyses: list[Analysis]) -> bool:
    """Whether its sense is in no doubt, and no other lemma fits the word about as well."""
    own, rival = -inf, -inf
    for each in analyses if len(analyses) > 1 else ():
        if each.entry.translation == entry.translation:
            own = max(own, weight_of(each))
        elif each.entry.part_of_speech == entry.part_of_speech:
            rival = max(rival, weight_of(each))
    return bool(entry.translation) and rival <= own - LEMMA_MARGIN


def _as_form(word: str, entries: Entries) -> list[Analysis]:
    return [each for each in entries.analyses(word) if each.share >= MIN_SHARE]


def _as_compound(word: str, entries: Entries) -> list[Analysis]:
    """The readings of the split whose weaker part is best: `sleep` and `shortage`, for example.

    A wrong guess at either part misleads, so there are none if either could be another word.
    """
    best: Any = None
    for size in range(MIN_MODIFIER_LETTERS, len(word) - MIN_HEAD_LETTERS + 1):
        if entries.is_kept(ENDING + word[size:]):
            return []
        heads = _as_form(word[size:], entries)
        if heads and (modifiers := _modifiers(word[:size], entries)):
            score = min(max(each.entry.score for each in heads), modifiers[0].score)
            if best is None or score > best[0]:
                best = score, size, modifiers, heads
    if best is None:
        return []
    _, size, modifiers, heads = best
    modifier, head = modifiers[0], heads[0].entry
    if any(x.lemma != modifier.lemma for x in modifiers) or any(x.entry != head for x in heads):
        return []
    if not (modifier.translation and head.translation and head.part_of_speech == _NOUN):
        return []
    entry = _joined(word[:size], modifier.translation, head, entries)
    return [Analysis(entry, each.form, each.share) for each in heads]


def _modifiers(text: str, entries: Entries) -> list[Entry]:
    """The nouns and adjectives with this form or stem, less any link. The best is first."""
    found = []
    for link in entries.spelling.links if not entries.is_kept(text) else ():
        if text.endswith(link) and len(text) - len(link) >= MIN_MODIFIER_LETTERS:
            part = text[: len(text) - len(link)]
            found += [each.entry for each in _as_form(part, entries)] + entries.of_stem(part)
    found = [entry for entry in found if entry.part_of_speech in (_NOUN, _ADJECTIVE)]
    return sorted(found, key=attrgetter("score"), reverse=True)


def _joined(start: str, modifier: str, head: Entry, entries: Entries) -> Entry:
    """The entry of a compound that begins with these letters, which mean `modifier`."""
    joiner, place = entries.spelling.joiner, head.head
    if entries.spelling.is_head_first:
        translation = head.translation + joiner + modifier
    else:
        translation = modifier + joiner + head.translation
        place += (modifier + joiner).count(" ")
    return Entry(start + head.lemma, _NOUN, head.score, translation, head.inflection, place)
