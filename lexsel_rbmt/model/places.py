"""Where the translation of an unknown word fits, as a model stores it.

Transfer passes such a word by, so it neither moves it nor makes other words agree with it. A place
is a form of the translation, a side, and the tags of the source word on that side.
"""

from collections.abc import Mapping
from hashlib import blake2b
from typing import Literal

import numpy as np

from lexsel_rbmt.model.checks import PLACES
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.metadata import FormFacts
from lexsel_rbmt.model.table import Table

Direction = Literal["left", "right"]
# The translation's tags, the side, and the neighbour's tags. Tags are as a stream writes them.
Place = tuple[str, Direction, str]
# Stands for the neighbour's tags at either end of a sentence.
NO_NEIGHBOUR = "edge"


class Places:
    """The places that fit. In some, the left neighbour's open tags must be filled in."""

    def __init__(self, forms: Mapping[str, FormFacts], table: Table) -> None:
        self.forms, self._table = forms, table

    @classmethod
    def build(cls, forms: Mapping[str, FormFacts], fitting: Mapping[Place, bool]) -> "Places":
        """`fitting` says for each place whether the neighbour must be made to agree."""
        keys = np.array(list(map(_key, fitting)), np.int64)
        agrees = np.array(list(fitting.values()), np.uint8)
        return cls(forms, Table(Table.build(keys, agrees=agrees)))

    @classmethod
    def of(cls, model: Model) -> "Places | None":
        """Return the model's places. Format 1 has none, and its translations go anywhere."""
        if not (arrays := model.section(PLACES)):
            return None
        return cls(model.metadata["parts"][PLACES]["forms"], Table(arrays))

    def stored_in(self, model: Model) -> Model:
        parts = model.metadata["parts"] | {PLACES: {"forms": self.forms}}
        arrays = model.arrays | prefixed(PLACES, self._table.arrays)
        return Model(model.metadata | {"parts": parts}, arrays)

    def agreement(self, place: Place) -> Mapping[str, str] | None:
        """The neighbour's tags to replace, which may be none. None if the place does not fit."""
        agrees = self._table.value(_key(place), "agrees", None)
        if agrees is None:
            agrees = self._table.value(_key(any_like(place)), "agrees", None)
        if agrees is None or place[0] not in self.forms:
            return None
        return self.forms[place[0]]["agreement"] if agrees else {}


def any_like(place: Place) -> Place:
    """The place that stands for every neighbour with this one's part of speech."""
    form, side, tags = place
    return form, side, f"{tags.partition('>')[0]}*"


def _key(place: Place) -> int:
    return int.from_bytes(blake2b(" ".join(place).encode(), digest_size=7).digest(), "little")
