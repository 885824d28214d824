"""Joins a starting model with what training has found in new text.

The new vocabularies begin with the old ones, so the old tables hold as they are.
"""

import numpy as np
from msgspec import structs

from lexsel_rbmt.edits.offers import merged_offers
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.checks import EDITS
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.stage.scorers.order import Order

# The arrays that have an item for each id of a vocabulary.
_BY_ID = {
    "mix.tiers": "words",
    "frequency.unlabelled": "words",
    "encoder.words": "words",
    "frequency.targets": "labels",
    "hmm.backoff": "labels",
}


def grown(start: Model, examples: Examples) -> Model:
    """The model's scorers with the examples' vocabularies. A new string scores as unknown."""
    strings, arrays = examples.vocabularies, dict(start.arrays)
    for name in _BY_ID.keys() & arrays.keys():
        more = len(getattr(strings, _BY_ID[name])) - len(arrays[name])
        arrays[name] = np.pad(arrays[name], (0, more), constant_values=arrays[name][UNKNOWN])
    offered = examples.offered()
    new = Table.build(offered, counts=np.zeros(len(offered), np.float32))
    arrays |= prefixed("frequency.pairs", _union(start.section("frequency.pairs"), new))
    return unguarded(Model(start.metadata, arrays | strings.arrays()))


def unguarded(model: Model) -> Model:
    """The model less its margins and its edits, which trials of the new text make anew."""
    arrays = {
        k: v for k, v in model.arrays.items() if k.partition(".")[0] not in (Order.name, EDITS)
    }
    return Model({"parts": {**model.metadata["parts"]}}, arrays)


def merged(start: Model, new: Model) -> Model:
    """The new model with the margins and the edits of both. `start` is as it was read."""
    model = unguarded(new)
    if start.section(Order.name):
        model.arrays |= prefixed(Order.name, _order(start, new))
    edits = [*EditTable(start), *EditTable(new)]
    offers = [edit for edit in edits if (edit.force, edit.origin) == (Force.OFFER, Origin.CORPUS)]
    # The new text may have given an old translation more cues, or a witness.
    conditions = {edit.offer: edit.condition for edit in offers}
    offers = [structs.replace(edit, condition=conditions[edit.offer]) for edit in offers]
    others = [
        edit
        for edit in dict.fromkeys(edits)
        if (edit.force, edit.origin) != (Force.OFFER, Origin.CORPUS)
    ]
    return with_edits(model, [*merged_offers(offers), *others])


def _order(start: Model, new: Model) -> Arrays:
    """A label needs the smaller of its two margins, since either text may vouch for it."""
    old, fresh = (Table(each.section(f"{Order.name}.labels")) for each in (start, new))
    table = _union(old.arrays, fresh.arrays)
    margins = np.minimum(table["margins"], fresh.get(table["keys"], "margins", np.inf))
    table["margins"] = margins.astype(np.float16)
    table["overrules"] |= fresh.get(table["keys"], "overrules").astype(np.uint8)
    firsts, known = new.arrays[f"{Order.name}.firsts"].copy(), start.arrays[f"{Order.name}.firsts"]
    firsts[np.flatnonzero(known)] = known[known != UNKNOWN]
    defaults = _union(*(each.section(f"{Order.name}.defaults") for each in (start, new)))
    changed = {"firsts": firsts, **prefixed("labels", table), **prefixed("defaults", defaults)}
    return dict(start.section(Order.name)) | changed


def _union(*tables: Arrays) -> Arrays:
    """A table with each key's row from the first table that has it."""
    names = [n for n in Table(tables[0]).columns if all(n in t for t in tables)]
    columns = {name: np.concatenate([table[name] for table in tables]) for name in names}
    rows = np.unique(columns["keys"], return_index=True)[1]
    return Table.build(**{name: column[rows] for name, column in columns.items()})
