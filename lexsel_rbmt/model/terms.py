"""A glossary's terms, as a model stores them.

A table leads from the keys of a term's first one or two words to its JSON record, which is parsed
only when a stream has those words.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product
from typing import Any, Final, NamedTuple

from lexsel_rbmt.model.checks import TERMS
from lexsel_rbmt.model.file import Arrays, Model, damaged, prefixed
from lexsel_rbmt.model.key_index import longer_key
from lexsel_rbmt.model.learned import (
    RECORD_FAULTS,
    Learned,
    Tags,
    parse_learned,
    read_record,
    record_arrays,
)
from lexsel_rbmt.model.vocabulary import Vocabulary

# A term has at most so many units.
MAX_UNITS: Final = 12


class TermUnit(NamedTuple):
    """One unit of a term."""

    # What the tagger may make of it, as `Reading.word` names that.
    words: tuple[str, ...]
    # The same as `form_of` does. The head has none, and may come in any form.
    forms: tuple[str, ...] = ()
    # The text between it and the unit before, which is mostly a space.
    gap: str = ""
    # If the term has a capital here: the lemma, with the capitals that the text must have too.
    capitals: str = ""


class Term(NamedTuple):
    """Source words that get one translation wherever they stand."""

    # As the glossary has them.
    text: str
    translation: str
    units: tuple[TermUnit, ...]
    # The unit that inflects, and its word. That is empty if the analyser lacks it.
    head: int
    word: str
    # The tags of each other form that the head may come in, by `form_of`: `*routers` is a plural.
    # A known word of one unit takes them only as a label, since elsewhere `file` may be a verb.
    misread: dict[str, Tags]
    # Of these, the first that has tags for the head's form is written. A word that the generator
    # lacks has one for each form, with that form for its lemma.
    forms: tuple[Learned, ...]
    # Words that follow a verb as a unit of their own, and never inflect.
    tail: str = ""
    # Whether the forms are guessed, as the generator lacks them.
    is_guessed: bool = False
    # Transfer cannot make such an adjective agree, so the stage does. These are its forms with
    # their tags, and whether the source language puts it before its noun.
    agreeing: tuple[tuple[Tags, str], ...] = ()
    noun_follows: bool = False

    @property
    def name(self) -> tuple[str, str, str]:
        """Tells it from the others, the same row's in another part of speech among them."""
        return self.text, self.word, self.translation

    @property
    def joins(self) -> bool:
        """Whether it takes more than a candidate, and so changes the source side of the stream."""
        return len(self.units) > 1 or not self.word or bool(self.tail)


def term_arrays(terms: Sequence[Term], words: Vocabulary) -> Arrays:
    """Return the arrays that store these terms; empty if there are none."""
    import numpy as np

    from lexsel_rbmt.model.table import Table

    rows = [
        (reduce(longer_key, map(words.key, start)), number)
        for number, term in enumerate(terms)
        for start in product(*(unit.words for unit in term.units[:2]))
    ]
    keys, numbers = np.array(rows, np.int64).reshape(-1, 2).T
    joins = np.array([term.joins for term in terms], np.uint8)
    table = Table.build(keys, numbers=numbers, joins=joins[numbers])
    records = record_arrays([terms[number] for number in table.pop("numbers").tolist()])
    return prefixed(TERMS, table | records) if terms else {}


class StoredTerms:
    """A model's terms, by their rows in its table. A term may have several rows."""

    def __init__(self, model: Model) -> None:
        self._path, self.table = model.path, model.buffers(TERMS)

    def __bool__(self) -> bool:
        return bool(self.table)

    def __iter__(self) -> Iterator[Term]:
        """Each once, in alphabetical order."""
        terms = map(self.at, range(self.table["keys"].shape[0] if self.table else 0))
        distinct = {term.name: term for term in terms}
        return (distinct[name] for name in sorted(distinct))

    @property
    def joins(self) -> bool:
        """Whether any of them does."""
        return bool(self.table) and 1 in self.table["joins"].view("u1")

    def at(self, row: int) -> Term:
        try:
            return _parsed(*read_record(self.table, row))
        except (*RECORD_FAULTS, AttributeError) as error:
            raise damaged(self._path, f"term {row}") from error


def _parsed(*record: Any) -> Term:
    """Raises ValueError for anything that would not stay inside its unit."""
    text, translation, rows, head, word, misread, forms, tail, is_guessed, others, follows = record
    units = tuple(
        TermUnit(tuple(map(str, a)), tuple(map(str, b)), str(c), str(d)) for a, b, c, d in rows
    )
    agreeing = tuple((tuple(map(str, tags)), surface) for tags, surface in others)
    # These go into the stream too, and so get the same check as a translation.
    written = "".join([text, tail, *(surface for _, surface in agreeing)])
    checked = parse_learned([written, [[(), tags] for tags in misread.values()], 0, 0, 0, ""])
    if not (isinstance(head, int) and 0 <= head < len(units) <= MAX_UNITS):
        raise ValueError(text)
    return Term(
        text,
        str(translation),
        units,
        head,
        str(word),
        {name: shape.target or () for name, shape in zip(misread, checked.shapes, strict=True)},
        tuple(map(parse_learned, forms)),
        tail,
        bool(is_guessed),
        agreeing,
        bool(follows),
    )
