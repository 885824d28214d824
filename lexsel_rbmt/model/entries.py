"""The entries that lexicons give for words that the pair lacks, as a model stores them.

There may be tens of thousands, so they are no rows of the table of edits. They are sorted lines of
text, which compress well, and only the lines whose stem begins an unknown word are ever parsed.
As in a monolingual dictionary, a line has a stem and names its paradigms:

    cabr <TAB> 12:95 40:4 <TAB> 31 <TAB> goat <TAB> 3 0 1 5 2

Its stem takes paradigm 12 with a share of 95%, or else 40. The rest are the fields of `Entry`.

Paradigms spell their forms as templates, in which `*` stands for the stem: `*as`, or `ge*d`.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Final, NamedTuple

import msgspec
from msgspec import Meta, Struct

from lexsel_rbmt.buffers import Buffer, Uint32s
from lexsel_rbmt.model.checks import ENTRIES
from lexsel_rbmt.model.edit_rows import record_at
from lexsel_rbmt.model.edits import (
    Edit,
    Evidence,
    Force,
    Origin,
    Output,
    Shape,
    Tags,
    pattern_of,
)
from lexsel_rbmt.model.file import Model, damaged, prefixed, section
from lexsel_rbmt.model.metadata import Number, StreamText, Tag
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabulary, packed_strings
from lexsel_rbmt.stream.notes import STEM
from lexsel_rbmt.stream.units import word_of

# A shorter stem would begin too many words by chance.
MIN_STEM_LETTERS: Final = 2
# The lines whose stems begin with the same letters, this many, are found by one look-up.
KEY_LETTERS: Final = 3
# About this share of the entries' uses are right. It is what `--min-confidence` is compared with.
CONFIDENCE: Final = 0.9
# No longer word is looked up.
MAX_WORD_LETTERS: Final = 60
# Among the kept words, this marks an ending with which no word is split as a compound.
ENDING: Final = "-"


class Form(Struct, frozen=True, array_like=True):
    """One form of the source language's words, and how likely it is. Weights are in nats."""

    # As they reach the slot, with any that a constraint grammar adds.
    tags: Tags
    weight: Number
    # What a neighbour adds to that, by the id of its part of speech.
    left: dict[int, Number]
    right: dict[int, Number]


class Paradigm(Struct, frozen=True, array_like=True):
    """How some source words inflect."""

    part_of_speech: Tag
    # What follows the stem in the lemma.
    ending: StreamText
    # For each template: the numbers of the likeliest forms that it spells.
    forms: dict[str, tuple[Annotated[int, Meta(ge=0)], ...]]


class Inflection(Struct, frozen=True, array_like=True):
    """How some target words inflect, and the tags that transfer needs for them."""

    # What follows the stem in the lemma.
    ending: StreamText
    # Each form's tags and template, the cited one first.
    forms: tuple[tuple[tuple[str, ...], StreamText], ...]
    shapes: tuple[Shape, ...]


class Entry(Struct, frozen=True, order=True):
    """A source word that the pair lacks, with its translation."""

    lemma: str
    part_of_speech: str
    # How well the lexicons support it, in nats. Of two entries that have one form, this decides.
    score: float
    # Empty if the sense is in doubt. Such an entry keeps others from claiming its forms.
    translation: str = ""
    # The number of its `Inflection`, and which of its words inflects.
    inflection: int = 0
    head: int = 0
    # Whether the pair's generator has it.
    is_generated: bool = False
    # How often the training text has the word, and how often a bitext translates it so.
    occurrences: int = 0
    links: int = 0

    @property
    def word(self) -> str:
        return word_of(self.lemma, (self.part_of_speech,))

    @property
    def label(self) -> str:
        return word_of(self.translation, (self.part_of_speech,))

    def as_edit(self) -> Edit:
        """For showing it, and for banning it."""
        tags = (self.part_of_speech,)
        output = Output(self.translation, (Shape(tags, tags),))
        evidence = Evidence(self.occurrences, self.links, confidence=CONFIDENCE)
        return Edit(Force.SETTLE, Origin.LEXICON, pattern_of(self.word), (output,), evidence)


class Analysis(Struct, frozen=True):
    """One way to read a word as a form of an entry."""

    entry: Entry
    form: Form
    # The share of the entry's guessed paradigms that have this form, up to 1.
    share: float


class Spelling(Struct, frozen=True, array_like=True):
    """What holds for all the entries of a model."""

    # What stands before the stem in any template. The first is the empty prefix.
    prefixes: Annotated[tuple[str, ...], Meta(max_length=8)] = ("",)
    # If the source language writes compounds as one word: the letters that may link their parts,
    links: Annotated[tuple[str, ...], Meta(max_length=8)] = ()
    # and what the target language writes between the parts, and whether the head comes first.
    joiner: StreamText = ""
    is_head_first: bool = False


class Entries:
    """A model's entries. It has some only if `has_entries` says so."""

    spelling: Spelling
    _model: Any
    _arrays: dict[str, Buffer]
    _keys: Vocabulary
    _kept: Vocabulary
    _offsets: Uint32s
    _text: bytes
    _paradigms: dict[int, Any]
    _forms: dict[int, Any]
    _inflections: dict[int, Any]

    def __init__(self, model: Model) -> None:
        self._model, self._arrays = model, model.buffers(ENTRIES)
        self._keys, self._kept = (Vocabulary(section(self._arrays, x)) for x in ("keys", "kept"))
        self._offsets = self._arrays["lines.offsets"].view("u4")
        self._text = bytes(self._arrays["lines.text"].data)
        if b"\0" in self._text:
            raise damaged(model.path, "an entry has a NUL")
        self._paradigms, self._forms, self._inflections = {}, {}, {}
        self.spelling = self._record("spelling", 0, Spelling)

    def is_kept(self, word: str) -> bool:
        """Whether it is a function word, a foreign word or a name that only looks like a form."""
        return bool(self._kept.id(word) or self._kept.id(word.lower()))

    def analyses(self, word: str) -> list[Analysis]:
        """Each entry that has this form, with each reading of it. The word is in lower case."""
        found: list[Analysis] = []
        prefix: str
        for prefix in self.spelling.prefixes if len(word) <= MAX_WORD_LETTERS else ():
            if word.startswith(prefix):
                rest = word[len(prefix) :]
                for fields in self._lines(rest):
                    self._analyse(fields, f"{prefix}{STEM}{rest[len(fields[0]) :]}", found)
        return found

    def of_stem(self, stem: str) -> list[Entry]:
        """The entries that have just this stem, as the first part of a compound may."""
        return [self._first_entry(fields) for fields in self._lines(stem) if fields[0] == stem]

    def translated(self) -> list[Entry]:
        """Each entry that has a translation, in the order of their lemmas."""
        lines = self._text.decode(errors="replace").split("\n")
        entries = {self._first_entry(line.split("\t")) for line in lines if line}
        return sorted(entry for entry in entries if entry.translation)

    def inflection(self, number: int) -> Inflection:
        if number not in self._inflections:
            self._inflections[number] = self._record("inflections", number, Inflection)
        found: Inflection = self._inflections[number]
        return found

    def _lines(self, word: str) -> list[list[str]]:
        """The fields of each line whose stem begins this word."""
        text, found, start, end = self._text, [], 0, 0
        for size in range(MIN_STEM_LETTERS, len(word) + 1):
            if size <= KEY_LETTERS:
                block = self._keys.id(word[:size])
                start, end = self._offsets[block], self._offsets[block + 1]
            stem: bytes = f"\n{word[:size]}".encode()
            start = text.find(stem, start, end)
            if start < 0 and size >= KEY_LETTERS:
                break
            # The lines are sorted, so those with just this stem come before those with a longer.
            while start >= 0 and text.startswith(stem + b"\t", start, end):
                stop: int = text.find(b"\n", start + 1)
                found.append(text[start + 1 : stop].decode("utf-8", "replace").split("\t"))
                start = stop
        return found

    def _analyse(self, fields: list[str], template: str, found: list[Analysis]) -> None:
        """Add the line's entry for each form that this template spells in its paradigms."""
        shares: dict[int, int] = {}
        paradigm = None
        for number, share in self._shares(fields):
            own = self._paradigm(number)
            for form in own.forms.get(template, ()):
                shares[form], paradigm = shares.get(form, 0) + share, own
        if paradigm is not None:
            entry = self._entry(fields, paradigm)
            found += [Analysis(entry, self._form(n), share / 100) for n, share in shares.items()]

    def _first_entry(self, fields: list[str]) -> Entry:
        """All of a line's paradigms give it the same lemma, so the first will do."""
        return self._entry(fields, self._paradigm(self._shares(fields)[0][0]))

    def _shares(self, fields: list[str]) -> list[tuple[int, int]]:
        """The number of each of a line's paradigms, and its share in per cent."""
        try:
            pairs = [each.split(":") for each in fields[1].split(" ")]
            return [(int(number), min(max(int(share), 1), 100)) for number, share in pairs]
        except (ValueError, IndexError) as error:
            raise damaged(self._model.path, f"the entry {fields[0][:40]!r}") from error

    def _entry(self, fields: list[str], paradigm: Paradigm) -> Entry:
        lemma, pos = fields[0] + paradigm.ending, paradigm.part_of_speech
        try:
            score = int(fields[2]) / 10
            if len(fields) == 3:
                return Entry(lemma, pos, score)
            inflection, head, is_generated, occurrences, links = map(int, fields[4].split(" "))
        except (ValueError, IndexError, OverflowError) as error:
            raise damaged(self._model.path, f"the entry {lemma[:40]!r}") from error
        numbers = inflection, head, bool(is_generated), occurrences, links
        return Entry(lemma, pos, score, fields[3], *numbers)

    def _paradigm(self, number: int) -> Any:
        if number not in self._paradigms:
            self._paradigms[number] = self._record("paradigms", number, Paradigm)
        return self._paradigms[number]

    def _form(self, number: int) -> Any:
        if number not in self._forms:
            self._forms[number] = self._record("forms", number, Form)
        return self._forms[number]

    def _record(self, name: str, number: int, kind: Any) -> Any:
        try:
            return msgspec.json.decode(record_at(self._arrays, number, f"{name}."), type=kind)
        except (ValueError, RecursionError) as error:
            raise damaged(self._model.path, f"its entries' {name}: {error}") from error


def has_entries(model: Model) -> bool:
    return bool(model.buffers(ENTRIES))


class Tables(NamedTuple):
    """The records that entries name by their numbers."""

    paradigms: Sequence[Paradigm]
    forms: Sequence[Form]
    inflections: Sequence[Inflection]
    spelling: Spelling


def with_entries(
    model: Model,
    entries: Iterable[tuple[Entry, Sequence[tuple[int, float]]]],
    tables: Tables,
    kept: Iterable[str] = (),
) -> Model:
    """The model with just these entries, each with its paradigms' numbers and shares."""
    blocks = defaultdict(list)
    for entry, paradigms in entries:
        by_stem = defaultdict(list)
        for number, share in paradigms:
            stem = entry.lemma.removesuffix(tables.paradigms[number].ending)
            by_stem[stem].append(f"{number}:{round(100 * share)}")
        numbers = " ".join(str(int(number)) for number in msgspec.structs.astuple(entry)[4:])
        rest = f"\t{entry.translation}\t{numbers}" if entry.translation else ""
        for stem, own in by_stem.items():
            if len(stem) >= MIN_STEM_LETTERS:
                line = f"\n{stem}\t{' '.join(own)}\t{round(10 * entry.score)}{rest}"
                blocks[stem[:KEY_LETTERS]].append(line.encode())
    keys = sorted(blocks)
    # Each block ends in a line end, as the last line of all must.
    lines = [b""] * FIRST_ID + [b"".join(sorted(blocks[key])) + b"\n" for key in keys]
    arrays = {k: v for k, v in model.arrays.items() if not k.startswith(f"{ENTRIES}.")}
    records = tables._asdict() | {"spelling": [tables.spelling]}
    texts = {name: list(map(msgspec.json.encode, own)) for name, own in records.items()}
    for name, strings in (texts | {"lines": lines}).items():
        packed = {key: each.numpy() for key, each in packed_strings(strings).items()}
        arrays |= prefixed(f"{ENTRIES}.{name}", packed)
    for name, words in {"keys": keys, "kept": sorted(kept)}.items():
        arrays |= prefixed(f"{ENTRIES}.{name}", Vocabulary.build(words).arrays)
    return Model(model.metadata, arrays)
