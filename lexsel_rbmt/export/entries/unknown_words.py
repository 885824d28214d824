"""The entries that would teach a pair the words which it lacks, in all three of its dictionaries.

An unknown word never reaches the bidix, so the source's dictionary needs it too. The target's needs
its translation, unless the generator has that.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexsel_rbmt.apertium.compiled_bidix import read_words
from lexsel_rbmt.apertium.dix import NewEntry
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.monodix import Monodix
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.edits.evidence import EntryEvidence, LearnedEvidence
from lexsel_rbmt.edits.propose.lexicon.paradigms import (
    ParadigmGuesser,
    Templates,
    plainest_first,
    source_guessers,
)
from lexsel_rbmt.edits.propose.lexicon.target_side import TargetWords
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Output
from lexsel_rbmt.model.entries import Entries, Entry, has_entries
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.matching.guessing import analyses_of
from lexsel_rbmt.stream.notes import STEM
from lexsel_rbmt.stream.units import escape, parse_reading, plain_lemma, split_word, tag_text


class NewWord(NamedTuple):
    """A word that the pair lacks, with its entries for the bidix."""

    entry: Entry
    # Where its translation comes from, in words.
    reason: str
    rows: Sequence[NewEntry] = ()
    # Whether those would give a `#` until the target's dictionary has its entry too.
    lacks_translation: bool = False


class NewWords(NamedTuple):
    """The commonest first."""

    words: Sequence[NewWord]
    source: Monodix
    target: Monodix


class _Inflected(NamedTuple):
    """A new word with the paradigms of its two sides, and which word of the target's inflects."""

    word: NewWord
    source: Templates
    target: Templates
    head: int


def new_words(model: Model, mode: Mode, top: int | None, is_accepted_only: bool) -> NewWords:
    """Without `top`, a lexicon's words are listed only if the training text had them, or none."""
    table = EditTable(model)
    learned = [x for x in table.allowed(Force.OFFER) if not split_word(x.word).tags]
    listed = _listed(model, table, is_accepted_only)
    if not (top or is_accepted_only) and any(entry.occurrences for entry in listed):
        listed = [entry for entry in listed if entry.occurrences]
    if not (learned or listed):
        return NewWords([], Monodix(), Monodix())
    bidix = read_words(mode)
    guessers = source_guessers(bidix, mode, [entry.lemma for entry in listed])
    in_bidix = {left.word for left, _ in bidix}
    words = {x.entry.word: x for x in _learned(learned, table.known_forms(), guessers)}
    words |= {x.word: NewWord(x, EntryEvidence.of(x.as_edit()).reason()) for x in listed}
    lacking = [
        word
        for name, word in words.items()
        if name not in in_bidix or word.entry.lemma not in guessers[word.entry.part_of_speech].known
    ]
    lacking.sort(key=lambda x: (-x.entry.occurrences, -x.entry.score, x.entry.lemma))
    translations = (word.entry.translation for word in lacking[:top])
    target = TargetWords(bidix, translations, guessers, PairRunner(mode, tolerant=True))
    return _written(list(_inflected(lacking[:top], guessers, target)), guessers, target, in_bidix)


def _listed(model: Model, table: EditTable, is_accepted_only: bool) -> list[Entry]:
    """The lexicons' words. A review may have accepted compounds too, which are not stored."""
    if not has_entries(model):
        return []
    entries = Entries(model)
    found = entries.translated()
    if is_accepted_only:
        accepted = {edit.subject for edit in table.select(Force.APPROVE)}
        lemmas = sorted(split_word(word).lemma for word, _ in accepted)
        found += [each.entry for lemma in lemmas for each in analyses_of(lemma, (), entries)]
        found = [entry for entry in found if (entry.word, entry.label) in accepted]
    return [entry for entry in found if not table.bans.forbids_word([entry.word], entry.label)]


def _learned(
    edits: Sequence[Edit], source_tags: Mapping[str, str], guessers: Mapping[str, ParadigmGuesser]
) -> Iterator[NewWord]:
    """The best linked last. A bitext teaches one form's translation, so its lemma is a guess."""
    for edit in sorted(edits, key=lambda edit: edit.evidence.links):
        output, evidence = edit.output, LearnedEvidence.of(edit)
        tags = parse_reading(source_tags.get(tag_text(output.tags), "")).tags or output.tags
        if tags and tags[0] in guessers:
            lemma = guessers[tags[0]].lemma_of(edit.word.removeprefix("*"), tags)
            translation, count = plain_lemma(output.lemma), evidence.occurrences
            entry = Entry(lemma, tags[0], 0.0, translation, occurrences=count)
            yield NewWord(entry, evidence.in_words())


def _inflected(
    words: Sequence[NewWord], guessers: Mapping[str, ParadigmGuesser], target: TargetWords
) -> Iterator[_Inflected]:
    """A word is left out if nothing shows how one of its sides inflects."""
    for word in words:
        guesses = guessers[word.entry.part_of_speech].guesses(word.entry.lemma)
        found = target.paradigm(word.entry.translation, word.entry.part_of_speech)
        if guesses and found:
            yield _Inflected(word, guesses[0][0], *found)


def _written(
    words: Sequence[_Inflected],
    guessers: Mapping[str, ParadigmGuesser],
    target: TargetWords,
    in_bidix: Container[str],
) -> NewWords:
    found, source_dix, target_dix, outputs = [], Monodix(), Monodix(), _outputs(words, target)
    for word, ours, theirs, head in words:
        lemma, pos, translation = (
            word.entry.lemma,
            word.entry.part_of_speech,
            word.entry.translation,
        )
        # A dictionary marks the words that follow the one that inflects, as in `take# away`.
        parts = translation.split(" ")
        marked = "# ".join(filter(None, map(" ".join, (parts[: head + 1], parts[head + 1 :]))))
        shapes = (outputs[theirs].shape_for(form.tags) for form in plainest_first(ours))
        rows = [
            NewEntry(escape(lemma) + tag_text(x.source), escape(marked) + tag_text(x.target))
            for x in dict.fromkeys(shapes)
            if x and x.target and word.entry.word not in in_bidix
        ]
        is_generated, note = target.is_generated(translation, pos), f"{lemma} -> {translation}"
        found.append(word._replace(rows=rows, lacks_translation=not is_generated))
        if lemma not in guessers[pos].known:
            _add(source_dix, lemma, ours, guessers[pos], note)
        if not is_generated:
            _add(target_dix, marked, theirs, target.guessers[pos], note)
    return NewWords(found, source_dix, target_dix)


def _outputs(words: Sequence[_Inflected], target: TargetWords) -> dict[Templates, Output]:
    """For each of the target's paradigms: an output with its shapes."""
    outputs = {}
    for pos in target.guessers:
        own = [each for each in words if each.word.entry.part_of_speech == pos]
        ours, theirs = dict.fromkeys(x.source for x in own), [*{x.target: None for x in own}]
        forms = dict.fromkeys(form.tags for each in ours for form in plainest_first(each))
        for paradigm, found in zip(theirs, target.inflections(pos, theirs, [*forms]), strict=True):
            outputs[paradigm] = Output("", found.shapes)
    return outputs


def _add(
    dix: Monodix, lemma: str, paradigm: Templates, guesser: ParadigmGuesser, note: str
) -> None:
    """A form with a prefix, as `najnoviji` has, is left out: a paradigm only adds endings."""
    endings = ((x.tags, x.surface[1:]) for x in plainest_first(paradigm) if x.surface[0] == STEM)
    name = dix.add_paradigm(guesser.examples[paradigm], paradigm.ending, endings)
    dix.add_word(lemma, paradigm.ending, name, note)
