"""Translates the words that the pair passes through, and hands them to transfer as known words.

Transfer has no rule for a word without tags, so `^*mob/turba<n><f><sg>$` would give `un turba`.
As `^mob<n><sg>/turba<n><f><sg>$` it is moved and agreed with like any other noun. Only
`--join-terms` allows that, as it changes the source side.

This step comes after the scorers, which read an unknown word as training has shown it to them.
"""

from typing import TYPE_CHECKING, Any, Final

from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Output
from lexsel_rbmt.model.entries import CONFIDENCE, Entries, Entry, has_entries
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import BOUNDARY
from lexsel_rbmt.stage.features.columns import CASE, COUNT, KEY, LOWER, POS, WORD_CLASS
from lexsel_rbmt.stage.matching.agreement import as_known_word, surface_of
from lexsel_rbmt.stage.matching.finishing import agree_with_noun
from lexsel_rbmt.stage.matching.guessing import analyses_of, is_clear, weight_of
from lexsel_rbmt.stage.matching.vetoes import Vetoes, is_quoted_alone
from lexsel_rbmt.stage.scorers.corrections import Corrections
from lexsel_rbmt.stage.window import Window
from lexsel_rbmt.stream.notes import STEM, Note, note_text
from lexsel_rbmt.stream.units import escape, in_case_of, parse_unit, tag_text
from lexsel_rbmt.stream.word_classes import CLOSED

if TYPE_CHECKING:
    from lexsel_rbmt.stage.decider import Decisions

# About how much memory it takes to remember one `Untranslated` or one `Option`, less their texts.
OBJECT_BYTES: Final = 200
# A sentence's first word may be a name, so it takes an entry with this score to translate it.
MIN_FIRST_WORD_SCORE: Final = 2.5
# The target's tags are remembered for this many pairs of an inflection and a source's tags.
MAX_REMEMBERED_TAGS: Final = 20_000
# How a type of unit is passed through, if it is.
TRANSLATED: Final = 0
NOT_IN_ANALYSER: Final = 1
NOT_IN_BIDIX: Final = 2


class Option:
    """One way to read a unit."""

    analysis: Any
    weight: float
    left: dict[int, float]
    right: dict[int, float]
    # The unit that it gives, once that has been asked for. It is empty if the word is to stay.
    unit: bytes | None


class Untranslated:
    """What is known of one type of unit that the pair passes through."""

    # Its source side as it is written, and parsed.
    text: str
    lemma: str
    tags: tuple[str, ...]
    options: list[Option]


def translates_unknown_words(model: Model) -> bool:
    """Whether it has anything to hand to transfer as a known word."""
    return has_entries(model) or bool(EditTable(model).known_forms())


class UnknownWords:
    """The last step for a word that the analyser or the bidix lacks."""

    _entries: Entries | None
    # By the tags of a translation that a bitext has taught: those of a known word that has such.
    _source_tags: dict[str, str]
    _bans: Any
    _vetoes: Any
    _corrections: Corrections
    _may_join: bool
    _leaves_notes: bool
    # For each type of unit: how it is passed through.
    _kinds: bytearray
    # The `Untranslated` of each such type, and what `_learned` gives for each decided unit.
    _known: dict[object, Any]
    # By an inflection's number, and then by a head's place or by the source's tags.
    _notes: dict[tuple[int, int], str]
    _tags: dict[tuple[int, tuple[str, ...]], str]

    def __init__(
        self,
        model: Model,
        vetoes: Vetoes,
        may_join: bool,
        leaves_notes: bool,
        min_confidence: float,
    ) -> None:
        is_wanted = has_entries(model) and min_confidence <= CONFIDENCE
        self._entries = Entries(model) if is_wanted else None
        edits = EditTable(model)
        self._source_tags = edits.known_forms() if may_join else {}
        self._bans, self._vetoes, self._corrections = edits.bans, vetoes, Corrections(model)
        self._may_join, self._leaves_notes = may_join, leaves_notes
        self._notes, self._tags = {}, {}

    def translate(self, decisions: "Decisions", start: int, end: int, finished: set[int]) -> None:
        """Decide the untranslated units between these positions, but for the `finished` ones."""
        window: Window = decisions.window
        units: list[bytes | None] = decisions.units
        self._follow(window)
        for position in range(start, end):
            kind: int = self._kinds[window.numbers[position]]
            if kind == TRANSLATED or (finished and position in finished):
                continue
            # A unit that was left undecided stays so, and one that a phrase has settled too.
            decided: bytes | None = units[position]
            if (decided is None) == (window.text.at(position, COUNT) > 0):
                continue
            option = self._best(window, position, kind)
            if decided is not None and _kind_of(decided) == TRANSLATED:
                lemma, known = self._learned(window, decided)
                # A bitext's word outranks a lexicon's. If they agree, the entry has the form.
                if option is None or lemma != option.analysis.entry.translation:
                    units[position], option = known or decided, None
                    if not known and kind == NOT_IN_ANALYSER and b"<n>" in decided:
                        agree_with_noun(decisions, position)
            if option is not None:
                units[position], decisions.entries[position] = option.unit, option.analysis.entry

    def _follow(self, window: Window) -> None:
        """Take note of the window's new types. What is known of them is forgotten with them."""
        types = window.types
        if self not in types.known:
            types.known[self] = bytearray(), {}
        self._kinds, self._known = types.known[self]
        for number in range(len(self._kinds), len(types.written)):
            self._kinds.append(_kind_of(types.written[number]))

    def _learned(self, window: Window, decided: bytes) -> tuple[str, bytes]:
        """The lemma that the scorers have chosen, and the unit as a known word if it can be."""
        if decided not in self._known:
            source, choice = parse_unit(decided).readings
            tags = None if source.tags else self._source_tags.get(tag_text(choice.tags))
            self._known[decided] = (
                choice.lemma.lower(),
                as_known_word(decided, tags) if tags else b"",
            )
            window.types.size_in_bytes += OBJECT_BYTES + 2 * len(decided)
        found: tuple[str, bytes] = self._known[decided]
        return found

    def _best(self, window: Window, position: int, kind: int) -> Option | None:
        """The likeliest reading of the unit here, if that has a translation and no veto."""
        if self._entries is None or (kind == NOT_IN_ANALYSER and not self._may_join):
            return None
        text, number = window.text, window.numbers[position]
        start, end = text.reach(position, 0), text.reach(position, 1)
        # Most unknown words are names, and those need not be looked up.
        is_capitalised = text.at(position, CASE) != LOWER
        if is_capitalised and position > start and _is_word(window, position - 1):
            return None
        word: Untranslated | None = self._known.get(number)
        if word is None:
            word = self._known[number] = self._untranslated(window, position)
        if not word.options:
            return None
        left = text.at(position - 1, POS) if position > start else BOUNDARY
        right = text.at(position + 1, POS) if position + 1 < end else BOUNDARY
        best = _likeliest(word.options, left, right)
        if best.unit is None:
            best.unit = self._unit(word, best)
            window.types.size_in_bytes += len(best.unit)
        if not best.unit or self._is_in_foreign_phrase(window, position, start, end):
            return None
        if not is_capitalised and window.is_plain_prose(position, position):
            return best
        site, lemma = window.site(position, position, start), best.analysis.entry.lemma
        return None if self._vetoes.of_unknown_word(site, lemma) else best

    def _untranslated(self, window: Window, position: int) -> Untranslated:
        assert self._entries is not None
        texts, readings = parse_unit(window.types.written[window.numbers[position]])
        word: Untranslated = Untranslated.__new__(Untranslated)
        word.text, (word.lemma, word.tags), word.options = texts[0], readings[0], []
        if len(texts) == 2 and not self._corrections.has_correction(window.text.at(position, KEY)):
            for analysis in analyses_of(word.lemma.removeprefix("*"), word.tags, self._entries):
                option: Option = Option.__new__(Option)
                option.analysis, option.weight, option.unit = analysis, weight_of(analysis), None
                option.left, option.right = analysis.form.left, analysis.form.right
                word.options.append(option)
        window.types.size_in_bytes += OBJECT_BYTES * (1 + len(word.options)) + 2 * len(word.text)
        return word

    def _unit(self, word: Untranslated, best: Option) -> bytes:
        """The unit for this reading of the word, or nothing if it is not to be written."""
        entry, tags, written = best.analysis.entry, best.analysis.form.tags, word.lemma.lstrip("*")
        if not is_clear(entry, [each.analysis for each in word.options]):
            return b""
        if not (self._leaves_notes or entry.is_generated):
            return b""
        if written[:1].isupper() and entry.score < MIN_FIRST_WORD_SCORE:
            return b""
        if self._bans and self._bans.forbids_word((entry.word, word.lemma.lower()), entry.label):
            return b""
        if not (target_tags := self._target_tags(entry, tags)):
            return b""
        source = word.text
        if not word.tags:
            source = surface_of(source) + escape(in_case_of(written, entry.lemma)) + tag_text(tags)
        note = self._note(entry) if self._leaves_notes else ""
        lemma = escape(in_case_of(written, entry.translation))
        return f"^{source}/{lemma}{note}{target_tags}$".encode()

    def _target_tags(self, entry: Entry, tags: tuple[str, ...]) -> str:
        assert self._entries is not None
        if (found := self._tags.get((entry.inflection, tags))) is None:
            shapes = self._entries.inflection(entry.inflection).shapes
            found = tag_text(Output("", shapes).tags_for(tags) or ())
            if len(self._tags) < MAX_REMEMBERED_TAGS:
                self._tags[entry.inflection, tags] = found
        return found

    def _note(self, entry: Entry) -> str:
        """The note by which the word is inflected after transfer.

        One that the generator has gets it too. Transfer often asks for a form by tags that the
        generator does not have just so, and the note then gives the nearest form and no `#`.
        """
        assert self._entries is not None
        key = entry.inflection, entry.head
        if key not in self._notes:
            inflection = self._entries.inflection(entry.inflection)
            note = Note(STEM + inflection.ending, True, inflection.forms, entry.head)
            self._notes[key] = note_text(note)
        return self._notes[key]

    def _is_in_foreign_phrase(self, window: Window, position: int, start: int, end: int) -> bool:
        """Whether it is one of several unknown words in quotes, as in `"savoir faire"`."""
        first, last = position, position
        while first > start and self._kinds[window.numbers[first - 1]] == NOT_IN_ANALYSER:
            first -= 1
        while last + 1 < end and self._kinds[window.numbers[last + 1]] == NOT_IN_ANALYSER:
            last += 1
        if first == last or window.is_plain_prose(first, last):
            return False
        return is_quoted_alone(window.site(first, last, start), last - first + 1)


def _kind_of(unit: bytes) -> int:
    """Go by the mark on its last candidate."""
    last: int = unit.rfind(b"/")
    if last < 0 or not unit.startswith((b"/*", b"/@"), last):
        return TRANSLATED
    return NOT_IN_ANALYSER if unit.startswith(b"/*", last) else NOT_IN_BIDIX


def _is_word(window: Window, position: int) -> bool:
    """A quick test, which misses the function words of some alphabets. The vetoes find those."""
    unit: bytes = window.types.written[window.numbers[position]]
    return window.text.at(position, WORD_CLASS) != CLOSED or unit[1:2].isalnum()


def _likeliest(options: list[Option], left: int, right: int) -> Option:
    """Between neighbours with these parts of speech."""
    best: Option = options[0]
    if len(options) == 1:
        return best
    most = -1e300
    option: Option
    for option in options:
        weight: float = option.weight + option.left.get(left, 0.0) + option.right.get(right, 0.0)
        if weight > most:
            best, most = option, weight
    return best
