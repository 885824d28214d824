"""Works out the sense similarity of each word and translation (Chen, Foster and Kuhn 2010)."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, pair_key, row_sums
from lexsel_rbmt.examples.alignment.ibm1 import Ibm1
from lexsel_rbmt.examples.alignment.sense_similarity import ContextCounts, log_factors
from lexsel_rbmt.examples.analysis.lines import Lines
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.training.fitting.counting import count_windows
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.fitting.logistic import fit_shared_weights

# A word's context is this many words on each side.
WINDOW = 5


def fit_similarity(inputs: PartInputs) -> Arrays:
    examples = inputs.examples.sample(inputs.examples.used)
    everything = examples.batch(np.arange(len(examples.positions)))
    offered = pair_key(everything.words[everything.owners], everything.targets)
    pairs, numbers = np.unique(offered, return_inverse=True)
    sizes = len(examples.vocabularies.words), len(examples.vocabularies.labels)
    source, target = examples.source(), examples.target()
    if "ibm1" not in inputs.shared:
        inputs.shared["ibm1"] = Ibm1.train(source, target, sizes)
    ibm1: Ibm1 = inputs.shared["ibm1"]
    # Exponents are tuned on every other stretch of lines, with contexts from the rest.
    lines = np.arange(len(examples.used))
    first_half = lines // np.clip(len(lines) // 100, 1, 50) % 2 == 0
    factors = _factors(inputs.name, examples.only(examples.used & first_half), pairs, ibm1)
    scale = np.maximum(np.abs(factors).max(axis=0, initial=0), 1)
    tuning = ~first_half[examples.line_of(examples.positions)] & (examples.answers != ABSENT)
    least = np.array([1e-3] * (len(scale) - 1) + [-np.inf])
    exponents = fit_shared_weights(
        factors[numbers[tuning[everything.owners]]] / scale,
        np.diff(everything.offsets)[tuning],
        examples.answers[tuning],
        np.array([1.0] * (len(scale) - 1) + [-1.0]),
        np.eye(len(scale)) / 100,
        least,
    )
    exponents = exponents / scale
    inputs.note(exponents=exponents[:-1].tolist(), no_context=float(exponents[-1]))
    scores = _factors(inputs.name, examples, pairs, ibm1) @ exponents
    return Table.build(pairs, scores=scores.astype(np.float32))


def _factors(variant: str, examples: Examples, pairs: Array, ibm1: Ibm1) -> Array:
    """For each pair, the log of each factor, and last a flag for pairs that have no context."""
    assert examples.whole_target is not None
    answer_places = examples.units.answer_places
    aligned = answer_places != ABSENT
    targets = examples.text.types.candidates.target[examples.candidates()[aligned]]
    pair_of = pairs.searchsorted(pair_key(examples.words[aligned], targets))
    sides = []
    for text, units, places, width in [
        (examples.whole_source(), pairs >> 32, examples.positions, ibm1[0].shape[1]),
        (examples.whole_target, pairs & 0xFFFFFFFF, answer_places, ibm1[0].shape[0]),
    ]:
        used = text.only(examples.used)
        distinct, rows = np.unique(units, return_inverse=True)
        found = np.flatnonzero(np.isin(used.ids, distinct))
        owners = distinct.searchsorted(used.ids[found])
        counts = count_windows(used, found, owners, (len(distinct), width), WINDOW)
        totals, count = _context_totals(used, width), int(np.count_nonzero(np.bincount(used.ids)))
        shared = count_windows(text, places[aligned], pair_of, (len(pairs), width), WINDOW)
        vectors = ContextCounts(counts, shared, totals, count).vectors(variant)
        sides.append(vectors(rows, np.arange(len(pairs))))
    factors, known = log_factors(variant, sides[0], sides[1], ibm1)
    return np.column_stack([factors * known[:, None], ~known])


def _context_totals(text: Lines, width: int) -> Array:
    """F(c): how often each word is in the window of any other."""
    places = np.flatnonzero(text.is_open_class)
    lines = text.starts.searchsorted(places, "right")
    room = places - text.starts[lines - 1], text.starts[lines] - places - 1
    return row_sums(np.minimum(room, WINDOW).sum(axis=0), text.ids[places], width)
