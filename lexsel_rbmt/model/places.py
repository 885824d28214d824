"""Where the translation of an unknown word fits, as a model stores it.

Transfer passes such a word by, so it neither moves it nor makes other words agree with it. A place
is a form of the translation, a side, and the tags of the source word on that side.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from lexsel_rbmt.buffers import ABSENT, Buffer, Column
from lexsel_rbmt.model.checks import PLACES
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.model.metadata import FormFacts

Direction = Literal["left", "right"]
# The translation's tags, the side, and the neighbour's tags. Tags are as a stream writes them.
Place = tuple[str, Direction, str]
# Stands for the neighbour's tags at either end of a sentence.
NO_NEIGHBOUR = "edge"


class Places:
    """The places that fit. In some, the left neighbour's open tags must be filled in."""

    def __init__(self, forms: Mapping[str, FormFacts], table: Mapping[str, Buffer]) -> None:
        self.forms, self._table = forms, table
        self._index, self._agrees = KeyIndex(table), Column(table["agrees"])

    @classmethod
    def of(cls, model: Model) -> "Places | None":
        """Return the model's places. If it has none, its translations go anywhere."""
        table = model.buffers(PLACES)
        return cls(model.metadata["parts"][PLACES]["forms"], table) if table else None

    def stored_in(self, model: Model) -> Model:
        parts = model.metadata["parts"] | {PLACES: {"forms": self.forms}}
        arrays = prefixed(PLACES, {name: each.numpy() for name, each in self._table.items()})
        return Model(model.metadata | {"parts": parts}, model.arrays | arrays)

    def agreement(self, place: Place) -> Mapping[str, str] | None:
        """The neighbour's tags to replace, which may be none. None if the place does not fit."""
        if (row := self._index.first(place_key(place))) == ABSENT:
            row = self._index.first(place_key(any_like(place)))
        if row == ABSENT or place[0] not in self.forms:
            return None
        return self.forms[place[0]]["agreement"] if self._agrees.at(row) else {}


def any_like(place: Place) -> Place:
    """The place that stands for every neighbour with this one's part of speech."""
    form, side, tags = place
    return form, side, f"{tags.partition('>')[0]}*"


@lru_cache(4096)
def place_key(place: Place) -> int:
    # Imported late, as it loads OpenSSL, and many streams have no unknown word to translate.
    from hashlib import blake2b

    return int.from_bytes(blake2b(" ".join(place).encode(), digest_size=7).digest(), "little")
