"""The one table in which a model stores its edits.

A row's key is made of the first words of its edits' patterns. Its record is a JSON list of those
edits, and is parsed only when a stream has the words.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from lexsel_rbmt.buffers import ABSENT
from lexsel_rbmt.model.checks import EDITS
from lexsel_rbmt.model.earlier_edits import converted_record, is_earlier
from lexsel_rbmt.model.edit_rows import (
    FORCES,
    ORIGINS,
    edit_arrays,
    edit_rows,
    parse_record,
    record_at,
)
from lexsel_rbmt.model.edits import ANY_UNKNOWN_WORD, BANNING, Bans, Edit, Force, Origin
from lexsel_rbmt.model.file import Model, damaged
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.model.vocabulary import Vocabularies

_NO_EDITS = edit_arrays([])


class EditTable:
    """A model's edits. Iterating gives each once, banned or not."""

    def __init__(self, model: Model) -> None:
        self._model, self._arrays = model, model.buffers(EDITS) or _NO_EDITS
        self.index = KeyIndex(self._arrays)
        # For each row: the place of its force in FORCES, and of its origin in ORIGINS.
        self.forces = bytes(self._arrays["forces"].data)
        self.origins = bytes(self._arrays["origins"].data)

    def __iter__(self) -> Iterator[Edit]:
        return iter(self.select())

    def select(self, force: Force | None = None, origin: Origin | None = None) -> list[Edit]:
        """Those with this force and this origin, in the order of their names."""
        edits = dict.fromkeys(edit for row in self._rows(force, origin) for edit in self.at(row))
        return sorted(edits, key=lambda edit: edit.name)

    def allowed(self, force: Force, origin: Origin | None = None) -> list[Edit]:
        """As `select`, less those that a user has banned."""
        return [edit for edit in self.select(force, origin) if not self.bans.forbids(edit)]

    def has(self, force: Force, origin: Origin | None = None) -> bool:
        return next(self._rows(force, origin), None) is not None

    def has_joining_terms(self) -> bool:
        rows = self._rows(Force.SETTLE, Origin.USER)
        return any(edit.joins_units for row in rows for edit in self.at(row))

    def with_key(self, key: int, force: Force) -> list[Edit]:
        """The allowed edits with this force whose first words have this key."""
        edits, row = [], self.index.first(key)
        while row != ABSENT:
            if FORCES[self.forces[row]] is force:
                edits += [edit for edit in self.at(row) if not self.bans.forbids(edit)]
            row = self.index.after(key, row)
        return edits

    def of_word(self, word: str, force: Force) -> list[Edit]:
        """The allowed edits with this force for one source word."""
        edits = self.with_key(self._strings.words.key(word), force)
        # The key of a word that the model lacks is a hash, which another word may share.
        return [edit for edit in edits if word in edit.pattern[0].words]

    def known_forms(self) -> dict[str, str]:
        """By the tags of an unknown word's translation: those that the word gets for transfer."""
        found = (x.condition.known_forms for x in self.of_word(ANY_UNKNOWN_WORD, Force.FORBID))
        return {form.tags: form.source_tags for own in found if own for form in own.forms}

    @cached_property
    def bans(self) -> Bans:
        return Bans([ban for origin in BANNING for ban in self.select(Force.FORBID, origin)])

    def at(self, row: int) -> list[Edit]:
        try:
            record = record_at(self._arrays, row)
            if is_earlier(record):
                return converted_record(self._arrays, row, record)
            return parse_record(record)
        except (ValueError, RecursionError) as error:
            raise damaged(self._model.path, f"row {row} of its edits: {error}") from error

    @cached_property
    def _strings(self) -> Vocabularies:
        return Vocabularies.of(self._model)

    def _rows(self, force: Force | None, origin: Origin | None) -> Iterator[int]:
        if force is None:
            rows: Iterable[int] = range(len(self.forces))
        else:
            rows = _places_of(FORCES.index(force), self.forces)
        return (row for row in rows if origin in (None, ORIGINS[self.origins[row]]))


def with_edits(model: Model, edits: Iterable[Edit]) -> Model:
    """The model with just these edits."""
    arrays = {k: v for k, v in model.arrays.items() if not k.startswith(f"{EDITS}.")}
    if rows := edit_rows(edits, Vocabularies.of(model).words):
        arrays |= {f"{EDITS}.{name}": each.numpy() for name, each in edit_arrays(rows).items()}
    return Model(model.metadata, arrays)


def by_word(edits: Iterable[Edit]) -> dict[str, list[Edit]]:
    """Edits of single words, by their word."""
    found = defaultdict(list)
    for edit in edits:
        found[edit.word].append(edit)
    return dict(found)


def _places_of(byte: int, data: bytes) -> Iterator[int]:
    place = -1
    while (place := data.find(byte, place + 1)) >= 0:
        yield place
