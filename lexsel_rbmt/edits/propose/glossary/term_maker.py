"""Makes a model's terms of a glossary's rows, and says why of those that it cannot."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import NamedTuple

from msgspec import structs

from lexsel_rbmt.apertium.compiled_bidix import NUMBER_ENTRY, read_bidix
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of, unmarked
from lexsel_rbmt.apertium.paradigms import Form, can_list
from lexsel_rbmt.edits.propose.glossary.source_side import (
    AnalysedWord,
    SourceSide,
    analysed,
    checked,
    source_side,
    term_units,
)
from lexsel_rbmt.edits.propose.glossary.target_side import TargetSide, Translator, cited_unit
from lexsel_rbmt.edits.shape.inflection import ADJECTIVE, NOUN, Inflected, Inflector
from lexsel_rbmt.errors import InputError, UsageError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.model.edits import DROPPED, Edit, Force, Origin, Output, Tags, Term
from lexsel_rbmt.readers.corrections.correction_file import Correction
from lexsel_rbmt.stream.units import parse_reading
from lexsel_rbmt.stream.word_classes import FULL_VERBS, GENDERS, PROPER_NOUN, class_of

# A verb that the generator lacks must end in this many letters of one that it has.
VERB_ENDING = 2
# A noun is an adjective too if it ends in this many letters of one, as `inválido` does.
ADJECTIVE_LIKE = 5
# The columns look swapped if the analyser knows this many times as many of the translations.
SWAPPED_FROM = 2
# Of this many translations or more, the generator knows at least this share in its own language.
ROWS_TO_TELL_LANGUAGE = 5
MIN_KNOWN_SHARE = 0.2
_NAME_SIDES = "Head the columns with their languages, or give --columns."
_TAGGED = re.compile(r"(.+?) ?((?:<\w+>)*)")
_ALTERNATIVES = re.compile(r"[;|]|, | / |\(.*\)$|\[.*\]$")


class Glossary(NamedTuple):
    """What has become of a glossary's rows."""

    # A row has one for each part of speech that both its sides can have.
    terms: dict[Correction, list[Edit]]
    # Why each of the others cannot be applied.
    faults: dict[Correction, str]


class _Row(NamedTuple):
    """A row's two sides, each with the tags that are written after it."""

    text: str
    tags: Tags
    translation: str
    translation_tags: Tags

    @property
    def is_cased(self) -> bool:
        return self.text != self.text.lower()


class _Entry(NamedTuple):
    """A row with one part of speech."""

    correction: Correction
    row: _Row
    source: SourceSide
    target: TargetSide


def make_glossary(corrections: Sequence[Correction], languages: Languages) -> Glossary:
    """Of those corrections that are terms."""
    rows = [each for each in corrections if each.is_term]
    if rows and not languages.pair:
        raise UsageError(f"{rows[0].place}: a term must be tried in a pair. Add --pair.")
    return _TermMaker(rows, languages.mode()).glossary() if rows else Glossary({}, {})


class _TermMaker:
    def __init__(self, corrections: Sequence[Correction], mode: Mode) -> None:
        self._corrections, self._mode = corrections, mode
        self._faults: dict[Correction, str] = {}
        self._rows: dict[Correction, _Row] = {}
        for each in corrections:
            with self._noting_fault(each):
                self._rows[each] = _parsed(each)
        entries = [each for each in read_bidix(mode) if not NUMBER_ENTRY.match(each.left)]
        ours, theirs = ([entry[side] for entry in entries] for side in (0, 1))
        texts, translations = (
            [row.text for row in self._rows.values()],
            [row.translation for row in self._rows.values()],
        )
        if not (can_list(mode.up_to_analyser()[-1]) and can_list(mode.generator())):
            warn(
                f"lt-paradigm is missing or cannot read {mode.name}'s dictionaries, so no forms "
                "are guessed for the words that they lack."
            )
        self._runner = PairRunner(mode, tolerant=True)
        self._sources = Inflector(mode.up_to_analyser()[-1], True, ours, texts)
        self._translator = Translator(
            Inflector(mode.generator(), False, theirs, translations),
            list(zip(map(parse_reading, ours), map(parse_reading, theirs), strict=True)),
            self._runner,
        )
        lemmas = self._sources.lemmas
        self._verb_tag = max(FULL_VERBS, key=lambda pos: len(lemmas[pos]))
        self._open_classes = [pos for pos in (NOUN, self._verb_tag, ADJECTIVE) if lemmas[pos]]

    def glossary(self) -> Glossary:
        sides = [(row.text, row.translation) for row in self._rows.values()]
        found = analysed(chain.from_iterable(sides), self._mode)
        self._check_direction(found)
        entries: list[_Entry] = []
        for correction, row in self._rows.items():
            with self._noting_fault(correction):
                entries += self._entries(correction, row, checked(found[row.text]))
        self._check_language(entries)
        found = analysed((t for each in entries for t in each.source.variants.values()), self._mode)
        outputs = self._translator.outputs([(each.source, each.target) for each in entries])
        cited = map(cited_unit, (each.source for each in entries), outputs)
        texts = self._runner.finish([stream_of([unit]) for unit in cited])
        terms, first = defaultdict(list), dict[object, _Entry]()
        for entry, output, text in zip(entries, outputs, texts, strict=True):
            correction, row, source, target = entry
            earlier = first.setdefault((row.text, source.inflected.cited.tags[:1]), entry)
            with self._noting_fault(correction):
                if earlier.row.translation != row.translation:
                    raise InputError(
                        f"{earlier.correction.place} has given it another translation."
                    )
                _check_output(target, unmarked(text))
                terms[correction].append(self._edit(entry, output, found))
        faults = self._faults.keys() - terms.keys()
        return Glossary(dict(terms), {c: self._faults[c] for c in self._corrections if c in faults})

    def _edit(self, entry: _Entry, output: Output, found: dict[str, list[AnalysedWord]]) -> Edit:
        row, head = entry.row, entry.source.head
        pattern, word, misread = term_units(entry.source, found, row.is_cased)
        if output.guessed_forms and output.tags[:1] == (ADJECTIVE,):
            output = structs.replace(output, precedes_noun=self._sources.is_head_last)
        outputs = tuple(output if number == head else DROPPED for number in range(len(pattern)))
        term = Term(row.text, row.translation, head, word, tuple(misread.items()))
        return Edit(Force.SETTLE, Origin.USER, pattern, outputs, term=term)

    def _check_direction(self, found: dict[str, list[AnalysedWord]]) -> None:
        """Refuse rows of unnamed languages if the pair can read more of their second column."""
        rows = {each: row for each, row in self._rows.items() if not each.has_named_sides}
        terms, translations = (
            sum(bool(found[text][0].readings[0].tags) for text in side)
            for side in ([r.text for r in rows.values()], [r.translation for r in rows.values()])
        )
        if translations > SWAPPED_FROM * max(terms, 1):
            raise InputError(
                f"{next(iter(rows)).place}: {self._mode.name} knows more of the translations than "
                f"of the terms, as if the columns are swapped. {_NAME_SIDES}"
            )

    def _check_language(self, entries: Sequence[_Entry]) -> None:
        """Refuse rows of unnamed languages if the generator knows next to no translation."""
        rows = [each for each in entries if not each.correction.has_named_sides]
        rows = [each for each in rows if each.row.text != each.row.translation]
        known = {each.correction for each in rows if each.target.inflected.is_known}
        count = len({each.correction for each in rows})
        if count >= ROWS_TO_TELL_LANGUAGE and len(known) < MIN_KNOWN_SHARE * count:
            raise InputError(
                f"{rows[0].correction.place}: {self._mode.name} knows {len(known)} of {count:,} "
                f"translations, as if they are in another language. {_NAME_SIDES}"
            )

    @contextmanager
    def _noting_fault(self, correction: Correction) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._faults[correction] = str(error)

    def _entries(
        self, correction: Correction, row: _Row, words: Sequence[AnalysedWord]
    ) -> list[_Entry]:
        if _is_capital_idle(row, words):
            row = row._replace(text=row.text.lower(), translation=row.translation.lower())
            words = [word._replace(surface=word.surface.lower()) for word in words]
        elif row.is_cased and all(word.readings[0].lemma.islower() for word in words):
            raise InputError("this pair hides capitals from the stage. Write it in lower case.")
        if row.is_cased and row.text == row.translation and not (row.tags or row.translation_tags):
            return [_Entry(correction, row, *_kept(row.text, words))]
        read_as = [each.tags[0] for each in words[0].readings if each.tags] if not words[1:] else []
        given = row.tags[:1] or self._declared(correction, read_as) or row.translation_tags[:1]
        entries = [
            _Entry(correction, row, source, self._target(row, source))
            for pos in dict.fromkeys(given or read_as or self._open_classes)
            if (source := source_side(words, pos, self._sources))
        ]
        if not entries:
            raise InputError(f"the pair has no words that are tagged <{[*given, NOUN][0]}>.")
        generated = [each for each in entries if each.target.is_generated and not each.target.tail]
        if read_as and (
            listed := [each for each in generated if _is_listed(each.target.inflected)]
        ):
            chosen = listed + [e for e in entries if e not in listed and _is_adjective(e)]
        else:
            chosen = [max(entries, key=self._likelihood)]
            if read_as and not given:
                self._check_kind(chosen[0], read_as)
        for each in chosen:
            self._check_gender(each)
        return chosen

    def _declared(self, correction: Correction, read_as: Sequence[str]) -> Tags:
        """Return the pair's tag for the part of speech that a term base gives, if it gives one.

        Unlike a tag that the user writes, it does not overrule the pair's own reading.
        """
        if not (pos := correction.part_of_speech):
            return ()
        if pos in FULL_VERBS:
            pos = next((each for each in read_as if each in FULL_VERBS), self._verb_tag)
        is_name = pos == NOUN and any(class_of((each,)) == PROPER_NOUN for each in read_as)
        if read_as and pos not in read_as and not is_name:
            raise InputError(
                f"the glossary has it as <{pos}>, but the pair reads it only as {_shown(read_as)}. "
                f"Write {correction.word}<{pos}> to have it read so everywhere."
            )
        return (pos,)

    def _check_gender(self, entry: _Entry) -> None:
        """The Spanish `papa` is a potato or a pope, and only the user knows which is meant."""
        row = entry.row
        if entry.target.inflected.cited.tags[:1] != (NOUN,) or {*row.translation_tags} & {*GENDERS}:
            return
        if len(genders := self._translator.possible_genders(row.translation, row.text)) > 1:
            written = " or ".join(f"{row.translation}<{NOUN}><{gender}>" for gender in genders)
            raise InputError(f"its translation could have either gender. Write {written}.")

    def _target(self, row: _Row, source: SourceSide) -> TargetSide:
        """Where the generator cannot be listed, the translation is tried as it is written."""
        cited = source.inflected.cited
        found = self._translator.side(
            row.translation, cited.tags[0], row.translation_tags, row.text
        )
        plain = Form(row.translation_tags or cited.tags[:1], row.translation)
        return found or TargetSide([row.translation], 0, Inflected(row.translation, plain, []))

    def _likelihood(self, entry: _Entry) -> tuple[int, ...]:
        """Of the entry's part of speech. The first of those that tie is mostly the noun."""
        source, target = entry.source.inflected, entry.target.inflected
        is_open = source.cited.tags[0] in self._open_classes
        is_noun = source.cited.tags[0] == NOUN
        is_known = _is_listed(target)
        is_whole = is_known and entry.target.is_generated and not entry.target.tail
        # An adjective of several words is rare, and a noun's first word is often an adjective.
        is_likely = is_whole or source.cited.tags[0] != ADJECTIVE or not entry.source.words[1:]
        ending = (source.ending or 0) + (target.ending or 0) + is_noun
        return is_open, is_likely, is_whole, is_known, source.is_known, ending

    def _check_kind(self, entry: _Entry, read_as: Sequence[str]) -> None:
        """A noun must not take the place of a verb, as `confirmación` would that of `commit`."""
        row, target, pos = entry.row, entry.target.inflected, entry.source.inflected.cited.tags[0]
        if pos == NOUN and not target.is_known and self._translator.is_only_verb(row.translation):
            raise InputError(
                f"the pair reads it only as {_shown(read_as)}, and the translation is a verb. "
                f"Write {row.text}<{self._verb_tag}> or {row.text}<{NOUN}> to have it read so "
                "everywhere."
            )
        if pos in (NOUN, ADJECTIVE) or class_of((pos,)) == PROPER_NOUN or _is_listed(target):
            return
        noun = self._translator.side(row.translation, NOUN, ())
        is_verb = pos in FULL_VERBS and (target.is_known or (target.ending or 0) >= VERB_ENDING)
        if (noun and noun.inflected.is_known) or not (is_verb or pos == "adv"):
            raise InputError(
                f"the pair reads it only as {_shown(read_as)}, and the "
                f"translation is none. Write {row.text}<{NOUN}> or {row.text}<{ADJECTIVE}> to "
                "have it read so everywhere."
            )


def _shown(parts_of_speech: Sequence[str]) -> str:
    return " or ".join(f"<{pos}>" for pos in dict.fromkeys(parts_of_speech))


def _parsed(correction: Correction) -> _Row:
    if not correction.translation:
        raise InputError("it has no translation.")
    sides = [_TAGGED.fullmatch(text) for text in (correction.word, correction.translation)]
    (text, tags), (translation, translation_tags) = (side.groups() for side in sides if side)
    if re.search(r"\w[|*](\w|$)", text) and text != translation:
        raise InputError(
            "it has several terms, or a wildcard. Write each term in a row of its own."
        )
    if _ALTERNATIVES.search(translation) and not _ALTERNATIVES.search(text):
        raise InputError("it has several translations, or a remark. Keep just one.")
    return _Row(text, parse_reading(tags).tags, translation, parse_reading(translation_tags).tags)


def _is_adjective(entry: _Entry) -> bool:
    """Whether a translation that the generator has only as a noun is surely an adjective too."""
    word = entry.target.inflected
    is_alike = (word.ending or 0) >= ADJECTIVE_LIKE and len(entry.target.words) == 1
    return word.cited.tags[0] == ADJECTIVE and is_alike


def _is_listed(word: Inflected) -> bool:
    """Whether the generator has it as a glossary would: `instantánea` is not the adjective."""
    return word.is_known and bool(word.forms) and (word.is_lemma or word.cited.tags[0] == NOUN)


def _is_capital_idle(row: _Row, words: Sequence[AnalysedWord]) -> bool:
    """Many glossaries begin each cell with a capital, as in `File,Fichero`."""
    is_name = all(class_of(each.tags) == PROPER_NOUN for each in words[0].readings)
    has_just_one = all(x[0].isupper() and x[1:].islower() for x in (row.text, row.translation))
    return has_just_one and row.text != row.translation and not is_name


def _kept(text: str, words: Sequence[AnalysedWord]) -> tuple[SourceSide, TargetSide]:
    """A name that stays as it is becomes an unknown word, which every pair passes through."""
    ours, theirs = (Inflected("", Form((), each), [], 0) for each in (text, f"*{text}"))
    source = SourceSide(words, len(words) - 1, ours, {ours.cited: text})
    return source, TargetSide([theirs.cited.surface], 0, theirs)


def _check_output(target: TargetSide, text: str) -> None:
    forms = [target.inflected.cited, *target.inflected.forms]
    if not any(unmarked(form.surface).casefold() in text.casefold() for form in forms):
        raise InputError(f"the pair's transfer writes {text!r} in place of the translation.")
