"""An edit: anything that lets the stage write what the dictionary alone would not.

Each kind is the same record, with another force or origin:

    force   origin  example
    offer   corpus  `car<n>` may become `auto`, if the scorers prefer that
    offer   corpus  `evento<n><m>` takes the place of `evento<n><f>`, which cannot be generated
    offer   user    a correction adds `volumen` to the candidates of `book<n>`
    settle  corpus  the phrase `turn off` becomes `apagar`
    settle  user    the term `support ticket` becomes `incidencia`
    settle  lexicon the unknown `cabras` is a form of `cabra<n>`, and becomes `goat`
    forbid  pair    `cámara<n><f>` cannot be generated; `*mob` must go to transfer as `mob<n><sg>`
    forbid  user    a correction bans the learned `computadora`
    prefer  user    a corrected sentence asks for `partida` among these words
    approve review  a maintainer has read the learned `auto`, and accepts it
    forbid  review  a maintainer has read the learned `vagón`, and rejects it

A model stores these records as they are, so fields may be added at the end but never reordered.
They are checked against their types when they are read.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import product
from typing import NamedTuple

from msgspec import Struct

from lexsel_rbmt.model.metadata import Count, Number, StreamText, Tag, TagText
from lexsel_rbmt.stream.units import Reading, names_of, plain_lemma

# A pattern has at most this many units. The longest terms of real glossaries have about ten words.
MAX_PATTERN_UNITS = 12
# At most this many units stand between a verb and its particle, as in `turn the old radio off`.
MAX_GAP = 3
# Stands for those units in a phrase's name.
GAP = "..."
# An edit that needs a cue looks for one in this many units on either side.
CUE_REACH = 10
# Stands in a pattern for every word that the analyser lacks.
ANY_UNKNOWN_WORD = "*"

Tags = tuple[Tag, ...]


class Force(StrEnum):
    """What an edit does where it matches. The table stores a member by its place here."""

    # It adds a candidate, and the scorers choose.
    OFFER = "offer"
    # It decides its units, before anything is scored.
    SETTLE = "settle"
    # It keeps a candidate, or another edit, from being chosen.
    FORBID = "forbid"
    # It adds to a candidate's score.
    PREFER = "prefer"
    # It records that a maintainer has accepted another edit, and changes nothing.
    APPROVE = "approve"


class Origin(StrEnum):
    """Where an edit comes from. The table stores a member by its place here."""

    CORPUS = "corpus"
    # The pair's own programs, which training has asked what they can generate.
    PAIR = "pair"
    USER = "user"
    # A maintainer's verdict on a learned edit.
    REVIEW = "review"
    # A lexicon's word for one that the pair lacks. entries.py stores these, and not the table.
    LEXICON = "lexicon"


class Witness(StrEnum):
    """Something independent that agrees with a learned edit."""

    # The pair's other direction translates the target word as the source word.
    REVERSE_BIDIX = "reverse bidix"
    LEXICON = "lexicon"
    # Bitext of two kinds has it.
    SECOND_CORPUS = "second corpus"
    # A multilingual encoder prefers it in text of another kind.
    JUDGE = "judge"


# The origins whose edits forbid learned ones.
BANNING = (Origin.USER, Origin.REVIEW)


class Shape(NamedTuple):
    """The tags of an entry's two sides.

    With the source `<n>` and the target `<n><f>`, a word in `<n><pl>` gets `<n><f><pl>`. As in a
    bidix, the word's tags begin with `source`, and the rest of them are copied after `target`.
    """

    source: tuple[str, ...]
    # None for a form that the pair cannot generate.
    target: Tags | None
    # If the generator lacks the word: this form's spelling, which is written as its lemma.
    spelling: StreamText = ""

    def tags_for(self, tags: Tags) -> Tags | None:
        """Return the target's tags for a word with these, or None if the shape gives it none."""
        fits = self.target is not None and tags[: len(self.source)] == self.source
        return (self.target or ()) + tags[len(self.source) :] if fits else None


class _Record(Struct, frozen=True, array_like=True):
    """Stored as a list of its fields, less any defaults at the end."""


class Output(_Record, frozen=True):
    """What an edit writes for one unit."""

    # With `#` before a multiword's part that does not inflect, and without escapes. An empty
    # lemma drops the word.
    lemma: StreamText
    # The commonest first. Of those that fit a word, the one with the longest source counts.
    shapes: tuple[Shape, ...] = ()
    # Words that follow a verb as a unit of their own and never inflect, as `sesión` does.
    tail: StreamText = ""
    # If the generator lacks the word: all its forms by their target tags, the cited one first.
    guessed_forms: tuple[tuple[tuple[str, ...], StreamText], ...] = ()
    # For such an adjective: whether the source language puts it before its noun.
    precedes_noun: bool = False

    @property
    def tags(self) -> Tags:
        """The target tags of its commonest shape."""
        return next((shape.target for shape in self.shapes if shape.target), ())

    @property
    def word(self) -> str:
        return Reading(plain_lemma(self.lemma), self.tags).word

    @property
    def spellings(self) -> list[str]:
        """Its guessed spellings. There are none if the generator has the word."""
        own = [shape.spelling for shape in self.shapes if shape.spelling]
        return list(dict.fromkeys(own or [spelling for _, spelling in self.guessed_forms]))

    def shape_for(self, tags: Tags) -> Shape | None:
        longest, best = -1, None
        for shape in self.shapes:
            size = len(shape.source)
            if size > longest and tags[:size] == shape.source:
                longest, best = size, shape
        return best

    def form_for(self, tags: Tags) -> Reading | None:
        """Return it as the translation of a word with these tags, or None if it lacks that form."""
        shape = self.shape_for(tags)
        if shape is None or shape.target is None:
            return None
        return Reading(shape.spelling or self.lemma, shape.target + tags[len(shape.source) :])

    def tags_for(self, tags: Tags) -> Tags | None:
        form = self.form_for(tags)
        return form.tags if form else None


# The output for a word whose meaning another word of its phrase carries.
DROPPED = Output("")


class PatternUnit(_Record, frozen=True):
    """What one unit of the text must be, for an edit to match."""

    # Any of these source words, as `Reading.word` names them.
    words: tuple[str, ...]
    # The dictionary's candidates when the edit was made. A unit that begins with any other comes
    # from another dictionary, and is left alone. If there are none, any candidate will do.
    in_dictionary: tuple[str, ...] = ()
    # If one of these is a unit's only candidate, a rule has chosen it, and the edit does not apply.
    chosen_by_rules: tuple[str, ...] = ()
    # Any of these forms, as `form_of` names them. If there are none, any form will do.
    forms: tuple[str, ...] = ()
    # The text between this unit and the one before, if that is more than a space.
    separator: str = ""
    # The lemma with the capitals that the text must have too, if it must have any.
    capitals: str = ""

    def accepts_candidates(self, candidates: Sequence[str]) -> bool:
        """Whether they are the dictionary's that the edit was made for, and no rule has decided."""
        if len(candidates) == 1 and candidates[0] in self.chosen_by_rules:
            return False
        return not self.in_dictionary or candidates[0] in self.in_dictionary


class Evidence(_Record, frozen=True):
    """What training found out about an edit."""

    # How often the bitext has the pattern, and how often it translates it as the edit does.
    occurrences: Count = 0
    links: Count = 0
    # How many lines it was tried in, and what each gained, in the reference's character n-grams.
    # A judge's verdicts count too, on the same scale.
    trials: Count = 0
    gain: Number = 0.0
    # For a phrase: (the trials that gained + 1) / (all trials + 2).
    confidence: Number = 0.0
    witnesses: tuple[Witness, ...] = ()


class KnownForm(_Record, frozen=True):
    """The tags of a translation, and those of a known source word that has such a translation."""

    tags: str
    source_tags: TagText


class KnownForms(_Record, frozen=True):
    """As which known words the learned translations of unknown ones go to transfer."""

    forms: tuple[KnownForm, ...]

    def as_edit(self) -> "Edit":
        """The edit that forbids a translated unknown word to go on without tags."""
        pattern = pattern_of(ANY_UNKNOWN_WORD)
        return Edit(Force.FORBID, Origin.PAIR, pattern, condition=Condition(known_forms=self))


class Condition(_Record, frozen=True):
    """What must hold besides the pattern."""

    # Whether the pattern is a verb and its particle, with other words between them.
    has_gap: bool = False
    # Only in this form of the candidate, as in `evento<n><f><pl>`.
    form: str = ""
    # The words around a corrected word, with None past the ends of its sentence.
    context: tuple[str | None, ...] = ()
    # The cue words of that sentence, each with the weight that it adds in other sentences.
    cues: tuple[tuple[str, Number], ...] = ()
    # Only in the one edit for ANY_UNKNOWN_WORD.
    known_forms: KnownForms | None = None
    # Only if one of these source words, its cues, is within CUE_REACH units.
    near: tuple[str, ...] | None = None


ALWAYS = Condition()


class Term(_Record, frozen=True):
    """The row of a glossary that an edit comes from, and how the pair reads it."""

    text: StreamText
    translation: str
    # The index of the unit that inflects.
    head: Count
    # That unit's source word, or empty if the analyser lacks it.
    word: str
    # The other forms that the head may come in, by `form_of`, each with the tags that it stands
    # for. For example, `*routers` is a plural.
    misread: tuple[tuple[str, Tags], ...] = ()


class Edit(_Record, frozen=True):
    """One change to what the pair would write."""

    force: Force
    origin: Origin
    pattern: tuple[PatternUnit, ...]
    # If it offers or settles: one for each unit. None leaves that unit to the scorers.
    outputs: tuple[Output | None, ...] = ()
    evidence: Evidence = Evidence()
    # The existing candidate that it forbids, prefers or takes the place of, such as `evento<n><f>`.
    candidate: str = ""
    condition: Condition = ALWAYS
    term: Term | None = None

    def __post_init__(self) -> None:
        size, writes = len(self.pattern), self.force in (Force.OFFER, Force.SETTLE)
        if not 0 < size <= MAX_PATTERN_UNITS or not all(unit.words for unit in self.pattern):
            raise ValueError("an edit's pattern is empty or too long")
        if writes and (len(self.outputs) != size or not any(self.outputs)):
            raise ValueError("an edit's outputs do not fit its pattern")
        if self.term and not (writes and self.term.head < size and self.outputs[self.term.head]):
            raise ValueError("a term has no translation")

    @property
    def word(self) -> str:
        """Its first source word."""
        return self.pattern[0].words[0]

    @property
    def name(self) -> str:
        """Its source words, as in `car<n>` or `turn<vblex> ... off<adv>`."""
        separator = f" {GAP} " if self.condition.has_gap else " "
        return separator.join([unit.words[0] for unit in self.pattern])

    @property
    def output(self) -> Output:
        """What an edit that offers writes, or what a term writes for its head. No other has one."""
        return self.outputs[self.term.head if self.term else 0] or DROPPED

    @property
    def offer(self) -> tuple[str, str, str]:
        """What tells one offer from another: the word, its translation, and what that replaces."""
        return self.word, self.output.word, self.candidate

    @property
    def labels(self) -> list[str | None]:
        """The target word that it writes for each unit. That of a dropped unit is empty."""
        return [output.word if output else None for output in self.outputs]

    @property
    def subject(self) -> tuple[str, str]:
        """What a verdict names: an edit's source words, and the first word that it writes."""
        return self.name, next(filter(None, self.labels), self.candidate)

    @property
    def displaces_word(self) -> bool:
        """Whether the pair has a working translation without it."""
        offered = (name for unit in self.pattern for name in unit.in_dictionary)
        return not self.candidate and any(not name.startswith(("*", "@")) for name in offered)

    @property
    def applies_anywhere(self) -> bool:
        """False if it needs a cue, and has none."""
        return self.condition.near != ()

    @property
    def joins_units(self) -> bool:
        """Whether it is a term that changes the source side of the stream, to become one unit."""
        if self.term is None:
            return False
        return len(self.pattern) > 1 or not self.term.word or bool(self.output.tail)

    def matches_name(self, text: str) -> bool:
        """Whether a user means it by this text, such as `turn off` or `turn<vblex> ... off`."""
        spellings = product(*(names_of(unit.words[0]) for unit in self.pattern))
        written = text.casefold().split()
        words = " ".join(word for word in written if word != GAP)
        return words in map(" ".join, spellings) and (self.condition.has_gap or GAP not in written)


def pattern_of(*words: str) -> tuple[PatternUnit, ...]:
    """The pattern that matches these words in any form, whatever their candidates."""
    return tuple([PatternUnit((word,)) for word in words])


def forbidding(word: str, entry: str, form: str = "") -> Edit:
    """The edit that forbids one form of an entry for this word, or else all its forms."""
    condition = Condition(form=form)
    return Edit(Force.FORBID, Origin.PAIR, pattern_of(word), candidate=entry, condition=condition)


def learned_among(edits: Iterable[Edit]) -> list[Edit]:
    """Those that training has learned from a corpus."""
    return [edit for edit in edits if edit.origin is Origin.CORPUS]


class Bans:
    """The learned translations that a user or a review has forbidden."""

    def __init__(self, edits: Sequence[Edit]) -> None:
        bans = (each for each in edits if each.force is Force.FORBID and each.origin in BANNING)
        self._banned = {(ban.name, ban.candidate) for ban in bans}

    def __bool__(self) -> bool:
        return bool(self._banned)

    def forbids_word(self, names: Iterable[str], label: str) -> bool:
        """Whether a source word that has these names must not get this translation."""
        return any((name, label) in self._banned for name in names)

    def forbids(self, edit: Edit) -> bool:
        """A ban may name a whole phrase, or one word's translation wherever that is used."""
        if not self or edit.origin is Origin.USER:
            return False
        return any(
            label is not None and self.forbids_word((edit.name, unit.words[0]), label)
            for unit, label in zip(edit.pattern, edit.labels, strict=False)
        )
