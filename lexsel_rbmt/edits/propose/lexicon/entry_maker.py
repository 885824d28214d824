"""Makes a model's entries for the words that lexicons have and the pair lacks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.lexicons import FUNCTION_WORD, Lexicons, Listing, Listings, cited, is_word
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.edits.propose.lexicon.paradigms import Templates, source_guessers
from lexsel_rbmt.edits.propose.lexicon.senses import Senses, Word
from lexsel_rbmt.edits.propose.lexicon.source_forms import SourceForms
from lexsel_rbmt.edits.propose.lexicon.target_side import TargetWords
from lexsel_rbmt.edits.shape.inflection import ADJECTIVE, NOUN
from lexsel_rbmt.edits.standards.standard import Standard
from lexsel_rbmt.edits.trials.judge import Judge
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.edits import Bans, Tags
from lexsel_rbmt.model.entries import (
    ENDING,
    Entries,
    Entry,
    Form,
    Paradigm,
    Spelling,
    Tables,
    with_entries,
)
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.negating_words import negating_words
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.package_data import language_facts
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stream.notes import STEM
from lexsel_rbmt.stream.units import Reading, bare_lemma, word_of
from lexsel_rbmt.stream.word_classes import FULL_VERBS

# Of the forms that one template spells, this many are kept: the commonest in the text.
FORMS_A_TEMPLATE = 4
# A prefix belongs to the language if this many paradigms have it. Others come of irregular words.
MIN_PARADIGMS_WITH_PREFIX = 5
MAX_PREFIXES = 4
# A word of the target language is no foreign one if its translation begins with as many of its
# letters as this.
COGNATE_LETTERS = 3


class TextEvidence(NamedTuple):
    """What the training text shows of the lexicons' words."""

    # For each target lemma: its count in a million words.
    frequencies: Mapping[str, float]
    occurrences: Counter[Word]
    links: Mapping[Word, Counter[str]]
    # The unknown words that have a capital in the middle of a sentence.
    names: set[str]


class EntryMaker:
    """Does once all that needs no text, since a small corpus is trained on twice."""

    def __init__(
        self,
        listings: Listings,
        lexicons: Lexicons,
        runner: PairRunner,
        bans: Bans,
        standard: Standard,
        judge: Judge | None,
    ) -> None:
        self._runner, self._bans, mode = runner, bans, runner.mode
        self._languages = direction(mode.name)
        self._contrasts = Contrasts(self._languages, lexicons)
        lists = negating_words(self._languages)
        self._negation = Negation(*lists) if all(lists) else Negation()
        self._guessers = source_guessers(listings.entries, mode)
        (self._verb,) = self._guessers.keys() & FULL_VERBS
        self._spelling = self._find_spelling()
        rows = [row for own in (listings.wordnet, *listings.tables) for row in own]
        self._kept = {
            x.source for x in rows if x.part_of_speech == FUNCTION_WORD or x.source.istitle()
        }
        rows += listings.of_bidixes()
        self._target = TargetWords(
            listings.entries, {x.target for x in rows}, self._guessers, runner
        )
        # The parts of speech that any lexicon gives to each source word, and to each translation.
        self._classes: tuple[dict[str, set[str]], ...] = defaultdict(set), defaultdict(set)
        for row in (row for row in rows if row.part_of_speech):
            for classes, word in zip(self._classes, row[:2], strict=True):
                classes[word].add(self._tag(row.part_of_speech))
        self._senses = Senses(listings, self._classes_of)
        self._senses.keep(self._is_usable, self._target.is_generated)
        self._senses.keep_to(standard)
        if judge:
            self._senses.ask(judge)
        self._guesses = {(x, pos): self._guessers[pos].guesses(x) for x, pos in self._senses.words}
        used = ((pos, each) for (_, pos), own in self._guesses.items() for each, _ in own)
        self._numbers = {key: number for number, key in enumerate(dict.fromkeys(used))}
        self._alone = side_of(runner.streams(self._examples_of_forms()))

    def with_entries(self, model: Model, bitext: LinkedBitext | None) -> Model:
        """The model with its entries. `bitext` may have lines that lack either side."""
        if not self._numbers:
            return model
        text = bitext.source if bitext else side_of([])
        forms = SourceForms(text, self._alone, Vocabularies.of(model).tags)
        tables = Tables(*self._source_tables(forms), [], self._spelling)
        blank = (Entry(lemma, pos, 0.0) for lemma, pos in self._senses.words)
        every = Entries(with_entries(model, map(self._with_paradigms, blank), tables))
        evidence = _evidence(bitext, every)
        entries, paradigms = self._chosen(evidence)
        if not paradigms:
            return model
        inflections = []
        for pos, own in paradigms.items():
            in_use = sorted((x for x in tables.forms if x.tags[0] == pos), key=lambda x: -x.weight)
            inflections += self._target.inflections(pos, own, [x.tags for x in in_use])
        kept = self._kept_words(every, entries, evidence)
        tables = tables._replace(inflections=inflections)
        new = [x for x in entries.values() if x.lemma not in self._guessers[x.part_of_speech].known]
        translated = sum(bool(entry.translation) for entry in new)
        counts = {"translated": translated, "in_doubt": len(new) - translated}
        summary = model.metadata["summary"] | {"entries": counts}
        model = Model(model.metadata | {"summary": summary}, model.arrays)
        return with_entries(model, map(self._with_paradigms, entries.values()), tables, kept)

    def _tag(self, part_of_speech: str) -> str:
        return self._verb if part_of_speech in FULL_VERBS else part_of_speech

    def _classes_of(self, row: Listing) -> list[str]:
        """The open classes in which the pair lacks the row's word, or needs it for compounds."""
        if not is_word(row.source):
            return []
        found = (
            [self._tag(row.part_of_speech)] if row.part_of_speech else self._guessed_classes(row)
        )
        for_compounds = (NOUN, ADJECTIVE) if self._spelling.links else ()
        return [
            pos
            for pos in found
            if pos in self._guessers
            and (row.source not in self._guessers[pos].known or pos in for_compounds)
        ]

    def _guessed_classes(self, row: Listing) -> list[str]:
        """Go by other lexicons, and else by the translation and by the source word's ending."""
        ours, theirs = self._classes[0].get(row.source), self._classes[1].get(row.target, set())
        theirs = theirs | {x for x in self._guessers if self._target.is_generated(row.target, x)}
        if ours:
            return sorted(ours & theirs if theirs else ours if len(ours) == 1 else ())
        possible = [pos for pos in self._guessers if pos in theirs or not theirs]
        votes = {pos: sum(self._guessers[pos].votes(row.source).values()) for pos in possible}
        return sorted(possible, key=lambda pos: -votes[pos])[:1]

    def _is_usable(self, word: Word, translation: str) -> bool:
        """Whether it can be inflected, and passes the checks of meaning."""
        lemma, pos = word
        source, target = Reading(lemma, (pos,)), Reading(translation, (pos,))
        return not (
            self._target.paradigm(translation, pos) is None
            or self._contrasts.forbids(source, (), target)
            or self._negation.reverses(source, Reading(f"*{lemma}", ()), target)
        )

    def _find_spelling(self) -> Spelling:
        facts, (source, target) = language_facts("compounds"), self._languages
        counts = Counter(
            prefix
            for guesser in self._guessers.values()
            for paradigm in guesser.examples
            for prefix in {form.surface.partition(STEM)[0] for form in paradigm.forms} - {""}
        )
        common = counts.most_common(MAX_PREFIXES)
        prefixes = ("", *sorted(x for x, count in common if count >= MIN_PARADIGMS_WITH_PREFIX))
        if source not in facts["links"] or target not in facts["patterns"]:
            return Spelling(prefixes)
        pattern = facts["patterns"][target]
        joiner = pattern.replace("HEAD", "").replace("MODIFIER", "")
        return Spelling(prefixes, ("", *facts["links"][source]), joiner, pattern.startswith("HEAD"))

    def _examples_of_forms(self) -> list[str]:
        """A known word in each form that an entry may have."""
        found: dict[Tags, str] = {}
        for pos, paradigm in self._numbers:
            found |= dict(paradigm.spelled(self._guessers[pos].examples[paradigm]))
        return sorted(set(found.values()))

    def _source_tables(self, forms: SourceForms) -> tuple[list[Paradigm], list[Form]]:
        numbers: dict[Tags, int] = {}
        paradigms = []
        for pos, paradigm in self._numbers:
            by_template = defaultdict(list)
            for tags, template in paradigm.forms:
                by_template[template].append(tags)
            likeliest = {
                x: forms.likeliest(by_template[x], FORMS_A_TEMPLATE) for x in sorted(by_template)
            }
            numbered = {
                template: tuple(numbers.setdefault(tags, len(numbers)) for tags in own)
                for template, own in likeliest.items()
            }
            paradigms.append(Paradigm(pos, paradigm.ending, numbered))
        return paradigms, list(map(forms.form, numbers))

    def _with_paradigms(self, entry: Entry) -> tuple[Entry, Sequence[tuple[int, float]]]:
        guesses = self._guesses[entry.lemma, entry.part_of_speech]
        return entry, [(self._numbers[entry.part_of_speech, x], share) for x, share in guesses]

    def _chosen(self, text: TextEvidence) -> tuple[dict[Word, Entry], dict[str, list[Templates]]]:
        """Each word's entry, and the target's paradigms in the order of their numbers."""
        entries, numbers = {}, dict[tuple[str, Templates], int]()
        for word in sorted(self._senses.words, key=lambda word: word[::-1]):
            (lemma, pos), links = word, text.links.get(word, Counter())
            translation, score = self._senses.best(word, text.frequencies, links)
            entries[word] = Entry(lemma, pos, score)
            # A rejected word stays unknown, since no review has seen the sense that would follow.
            if self._bans.forbids_word([word_of(lemma, (pos,))], word_of(translation, (pos,))):
                continue
            if translation and (found := self._target.paradigm(translation, pos)):
                entries[word] = Entry(
                    lemma,
                    pos,
                    score,
                    translation,
                    inflection=numbers.setdefault((pos, found[0]), len(numbers)),
                    head=found[1],
                    is_generated=self._target.is_generated(translation, pos),
                    occurrences=text.occurrences[word],
                    links=links[translation.casefold()],
                )
        paradigms = defaultdict(list)
        for pos, paradigm in numbers:
            paradigms[pos].append(paradigm)
        return entries, paradigms

    def _kept_words(
        self, every: Entries, entries: Mapping[Word, Entry], text: TextEvidence
    ) -> Iterator[str]:
        """The function words, names and target-language words that look like an entry's form."""
        endings = language_facts("compounds")["negating_endings"].get(self._languages[0], ())
        yield from (ENDING + ending for ending in endings)
        foreign = self._target.surfaces | text.frequencies.keys()
        for word in self._kept | text.names | foreign:
            start = word.lower()[:COGNATE_LETTERS]
            found = {
                entries[each].translation for each in _words_with_form(word.lower(), every)
            } - {""}
            is_cognate = word not in self._kept and any(x.startswith(start) for x in found)
            if found and not (is_cognate and word not in text.names):
                yield word


def _evidence(bitext: LinkedBitext | None, every: Entries) -> TextEvidence:
    if bitext is None:
        return TextEvidence({}, Counter(), {}, set())
    source, counts = bitext.source, Counter[str]()
    for reading, count in bitext.target.counted():
        counts[cited(reading)] += count
    frequencies = {
        lemma: 1e6 * count / len(bitext.target.tokens) for lemma, count in counts.items()
    }
    words = {unit[0]: set(_words_of(unit, every)) for unit in source.readings}
    occurrences, links = Counter[Word](), defaultdict[Word, Counter[str]](Counter)
    for unit, count in zip(source.readings, source.counts.tolist(), strict=True):
        occurrences.update(dict.fromkeys(words[unit[0]], count))
    for unit, target, count in bitext.counted(bitext.places != ABSENT):
        for word in words[unit[0]]:
            links[word][cited(target)] += count
    return TextEvidence(frequencies, occurrences, links, _names(source))


def _words_of(unit: Sequence[Reading], every: Entries) -> Iterable[Word]:
    """The words with entries of which this unit may be a form."""
    word = unit[0]
    if word.tags:
        return [(bare_lemma(word), word.tags[0])]
    is_common = word.lemma == word.lemma.lower()
    return _words_with_form(bare_lemma(word), every) if is_common else []


def _words_with_form(form: str, every: Entries) -> list[Word]:
    return [(each.entry.lemma, each.entry.part_of_speech) for each in every.analyses(form)]


def _names(source: Side) -> set[str]:
    """The unknown words that stand with a capital after a word without one."""
    lemmas = [unit[0].lemma for unit in source.readings]
    is_lower = np.array([lemma.islower() for lemma in lemmas], bool)
    after_lower = np.unique(source.tokens[1:][is_lower[source.tokens[:-1]]]).tolist()
    return {lemmas[n][1:] for n in after_lower if lemmas[n][:1] == "*" and lemmas[n].istitle()}
