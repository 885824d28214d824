"""Joins a starting model with what training has found in new text.

The new vocabularies begin with the old ones, so the old tables hold as they are.
"""

import numpy as np

from lexsel_rbmt.edits.offers import joined_words
from lexsel_rbmt.edits.propose.faults import fault_arrays
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.checks import LEARNED, LEARNED_PHRASES, PLACES, TERMS
from lexsel_rbmt.model.file import Arrays, Model, prefixed
from lexsel_rbmt.model.learned import StoredWords, learned_arrays
from lexsel_rbmt.model.learned_phrases import StoredPhrases, phrase_arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.terms import StoredTerms, term_arrays
from lexsel_rbmt.model.vocabulary import UNKNOWN
from lexsel_rbmt.stage.scorers.faults import Faults, faults_of
from lexsel_rbmt.stage.scorers.order import Order

# The arrays that have an item for each id of a vocabulary.
_BY_ID = {
    "mix.tiers": "words",
    "frequency.unlabelled": "words",
    "order.firsts": "words",
    "encoder.words": "words",
    "frequency.targets": "labels",
    "hmm.backoff": "labels",
}
# The parts that trials of the new text make anew.
_TRIED = (Order.name, Faults.name, LEARNED, PLACES)


def grown(start: Model, examples: Examples) -> Model:
    """The model with the examples' vocabularies. A new string scores as an unknown one did."""
    strings, arrays = examples.vocabularies, dict(start.arrays)
    for name in _BY_ID.keys() & arrays.keys():
        more = len(getattr(strings, _BY_ID[name])) - len(arrays[name])
        arrays[name] = np.pad(arrays[name], (0, more), constant_values=arrays[name][UNKNOWN])
    offered = examples.offered()
    new = Table.build(offered, counts=np.zeros(len(offered), np.float32))
    arrays |= prefixed("frequency.pairs", _union(start.section("frequency.pairs"), new))
    # These are found by their words' keys, which change when a word gets an id.
    arrays = {
        k: v for k, v in arrays.items() if k.partition(".")[0] not in (LEARNED_PHRASES, TERMS)
    }
    arrays |= phrase_arrays(list(StoredPhrases(start)), strings.words)
    arrays |= term_arrays(list(StoredTerms(start)), strings.words)
    return Model({"parts": dict(start.metadata["parts"])}, arrays | strings.arrays())


def unguarded(model: Model) -> Model:
    arrays = {k: v for k, v in model.arrays.items() if k.partition(".")[0] not in _TRIED}
    return Model({"parts": {**model.metadata["parts"]}}, arrays)


def merged(start: Model, new: Model) -> Model:
    """The new model with the guards and learned translations of both. `start` is as it was read."""
    arrays, parts = unguarded(new).arrays, dict(new.metadata["parts"])
    arrays |= learned_arrays(joined_words(StoredWords(start), StoredWords(new)))
    arrays |= fault_arrays({*faults_of(start), *faults_of(new)})
    if start.section(Order.name):
        arrays |= prefixed(Order.name, _order(start, new))
    if placed := [each for each in (start, new) if each.section(PLACES)]:
        arrays |= prefixed(PLACES, _union(*(each.section(PLACES) for each in placed)))
        forms = [each.metadata["parts"][PLACES]["forms"].items() for each in reversed(placed)]
        parts[PLACES] = {"forms": dict(item for own in forms for item in own)}
    return Model({"parts": parts}, arrays)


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
