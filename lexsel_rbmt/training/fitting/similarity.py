"""Works out the sense similarity of each word and translation (Chen, Foster and Kuhn 2010)."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, rank_in_group, row_sums
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.training.alignment import lexical_probabilities
from lexsel_rbmt.training.examples import Examples, Lines
from lexsel_rbmt.training.fitting.counting import count_pairs
from lexsel_rbmt.training.fitting.job import Job
from lexsel_rbmt.training.fitting.logistic import fit_shared_weights

WINDOW = 5
# The paper's k, and its vector sizes for Alg1, for Alg2's full contexts and for its shared ones.
SMOOTHING = 0.5
ALG1_WORDS, FULL_WORDS, SHARED_WORDS = 500, 1000, 100
# No word is taken to be an impossible translation, or one would make a whole product 0.
FLOOR = 1e-7


class Lexicon(NamedTuple):
    """IBM model 1's probabilities, with a row for the word that is given."""

    source_given_target: csr_array
    target_given_source: csr_array


def weigh(counts: csr_array, totals: Array, units: int, top: int) -> csr_array:
    """Each unit's `top` context words, weighted (F(r, c) + k) / (F(c) + kR)."""
    cells = counts.tocoo()
    weights = (cells.data + SMOOTHING) / (totals[cells.col] + SMOOTHING * units)
    order = np.lexsort((cells.col, -weights, cells.row))
    kept = order[rank_in_group(cells.row[order]) < top]
    return csr_array((weights[kept], (cells.row[kept], cells.col[kept])), counts.shape)


def log_cosine(first: csr_array, second: csr_array) -> Array:
    """Row by row."""
    lengths = np.sqrt(first.power(2).sum(axis=1) * second.power(2).sum(axis=1))
    cosines = (first * second).sum(axis=1) / np.maximum(lengths, 1e-300)
    logs: Array = np.log(np.maximum(cosines, FLOOR))
    return logs


def log_mapped_cosine(source: csr_array, target: csr_array, lexicon: Lexicon) -> Array:
    return log_cosine(source, target @ lexicon.source_given_target)


def log_ibm(source: csr_array, target: csr_array, lexicon: Lexicon) -> Array:
    """Row by row, the log of the geometric mean of each bag's probability given the other."""
    one_way = _log_noisy_or(source, target, lexicon.source_given_target)
    both: Array = (one_way + _log_noisy_or(target, source, lexicon.target_given_source)) / 2
    return both


def _log_noisy_or(bags: csr_array, given: csr_array, probabilities: csr_array) -> Array:
    misses = probabilities.copy()
    misses.data = np.log1p(-np.minimum(misses.data, 1 - FLOOR))
    rows, words = bags.nonzero()
    missed = (
        ((given > 0).astype(float) @ misses).sorted_indices()[rows, words] if len(rows) else rows
    )
    return row_sums(np.log(np.maximum(-np.expm1(missed), FLOOR)), rows, bags.shape[0])


def fit_similarity(job: Job) -> Arrays:
    examples = job.examples.sample(job.examples.used)
    everything = examples.batch(np.arange(len(examples.positions)))
    offered = pair_key(everything.words[everything.owners], everything.targets)
    pairs, numbers = np.unique(offered, return_inverse=True)
    sizes = len(examples.vocabularies.words), len(examples.vocabularies.labels)
    source, target = examples.source(), examples.target()
    if "lexicon" not in job.shared:
        job.shared["lexicon"] = Lexicon(
            lexical_probabilities(target, source, sizes[::-1]),
            lexical_probabilities(source, target, sizes),
        )
    lexicon: Lexicon = job.shared["lexicon"]
    # Exponents are tuned on every other stretch of lines, with contexts from the rest.
    lines = np.arange(len(examples.used))
    first_half = lines // np.clip(len(lines) // 100, 1, 50) % 2 == 0
    factors = _factors(job.name, examples.only(examples.used & first_half), pairs, lexicon)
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
    job.note(exponents=exponents[:-1].tolist(), no_context=float(exponents[-1]))
    scores = _factors(job.name, examples, pairs, lexicon) @ exponents
    return Table.build(pairs, scores=scores.astype(np.float32))


def _factors(variant: str, examples: Examples, pairs: Array, lexicon: Lexicon) -> Array:
    """For each pair, the log of each factor, and last a flag for pairs that have no context."""
    compare = log_ibm if variant.endswith("ibm") else log_mapped_cosine
    assert examples.whole_target is not None
    aligned = examples.answer_places != ABSENT
    targets = examples.text.types.candidates.target[examples.candidates()[aligned]]
    pair_of = pairs.searchsorted(pair_key(examples.words[aligned], targets))
    size = ALG1_WORDS if "alg1" in variant else FULL_WORDS
    full, shared = [], []
    for text, units, places, width in [
        (examples.whole_source(), pairs >> 32, examples.positions, lexicon[0].shape[1]),
        (examples.whole_target, pairs & 0xFFFFFFFF, examples.answer_places, lexicon[0].shape[0]),
    ]:
        used = text.only(examples.used)
        distinct, rows = np.unique(units, return_inverse=True)
        found = np.flatnonzero(np.isin(used.ids, distinct))
        counts = _contexts(
            used, found, distinct.searchsorted(used.ids[found]), (len(distinct), width)
        )
        totals, count = _context_totals(used, width), int(np.count_nonzero(np.bincount(used.ids)))
        full.append(weigh(counts, totals, count, size)[rows])
        counts = _contexts(text, places[aligned], pair_of, (len(pairs), width))
        shared.append(weigh(counts, totals, count, SHARED_WORDS))
    if "alg1" in variant:
        factors, bags = [compare(full[0], full[1], lexicon)], full
    else:
        middle = compare(shared[0], shared[1], lexicon)
        factors = [log_cosine(full[0], shared[0]), middle, log_cosine(full[1], shared[1])]
        bags = shared
    empty = (np.diff(bags[0].indptr) == 0) | (np.diff(bags[1].indptr) == 0)
    return np.column_stack([*(factor * ~empty for factor in factors), empty])


def _contexts(text: Lines, places: Array, rows: Array, shape: tuple[int, int]) -> csr_array:
    """Counts of the open-class words around `places`, each added to its row."""
    lines = text.starts.searchsorted(places, "right")
    counts = csr_array(shape, dtype=np.float32)
    for distance in [*range(-WINDOW, 0), *range(1, WINDOW + 1)]:
        others = places + distance
        inside = np.flatnonzero((others >= text.starts[lines - 1]) & (others < text.starts[lines]))
        inside = inside[text.is_open_class[others[inside]]]
        counts += count_pairs(rows[inside], text.ids[others[inside]], shape)
    return counts


def _context_totals(text: Lines, width: int) -> Array:
    """F(c): how often each word is in the window of any other."""
    places = np.flatnonzero(text.is_open_class)
    lines = text.starts.searchsorted(places, "right")
    room = places - text.starts[lines - 1], text.starts[lines] - places - 1
    return row_sums(np.minimum(room, WINDOW).sum(axis=0), text.ids[places], width)
