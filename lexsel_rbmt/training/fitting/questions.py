"""Grows each word's tree of binary questions by flip-flop (Brown et al. 1991)."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from lexsel_rbmt.arrays import ABSENT, Array, Mask, joined
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.scorers.questions import INFORMANTS
from lexsel_rbmt.training.fitting.inputs import PartInputs
from lexsel_rbmt.training.fitting.linear import Problem, fit_words, word_groups

# Values seen less often are pooled, and the pool speaks for unseen values too.
MIN_VALUE_COUNT = 2
# A side's translations are pulled toward its parent's as if by this many examples.
SMOOTHING = 4.0
# A node with fewer examples is a leaf.
MIN_EXAMPLES = 8
# The most questions on the way to a leaf.
MAX_DEPTH = 4
# What a question must gain on held-out examples, in nats.
MIN_GAIN = 1.0
# A translation is stored at a leaf if it has this share there, or at the root.
MIN_SHARE = 0.08
# At any other node it needs this share.
MIN_SHOWN_SHARE = 0.25
# A value on the default side changes no answer, and is stored only to explain the question.
# Its worth in pruning is multiplied by this.
SHOWN_ONLY = 0.05


class Split(NamedTuple):
    """A binary question: it sends each of an informant's values to side 0 or side 1."""

    # The values that were seen often enough, each with its side and its count.
    values: Array
    sides: Array
    counts: Array
    # The side of any other value.
    default: int
    # What the answer tells about the translation.
    bits: float

    def answer(self, values: Array) -> Array:
        places = np.minimum(self.values.searchsorted(values), len(self.values) - 1)
        return np.where(self.values[places] == values, self.sides[places], self.default)


class Node(NamedTuple):
    """A node of a word's tree: each translation's share there, and unless a leaf, a question."""

    shares: Array
    informant: int = 0
    split: Split | None = None
    children: tuple["Node", ...] = ()


def best_cut(counts: Array) -> tuple[Array, float]:
    """Of all ways to part the rows of a two-column table, the most informative, and its bits.

    By Breiman's splitting theorem it is a cut in the rows sorted on either column's share.
    """
    order = np.argsort(-counts[:, 0] / counts.sum(axis=1), kind="stable")
    left = np.cumsum(counts[order], axis=0)
    total = left[-1]
    gains = _likelihood(left) + _likelihood(total - left) - _likelihood(total)
    cut = int(gains[:-1].argmax())
    sides = np.ones(len(counts), bool)
    sides[order[: cut + 1]] = False
    return sides, float(gains[cut] / total.sum() / np.log(2))


def flip_flop(counts: Array) -> tuple[Array, float]:
    """The best question for a table of an informant's values by translations.

    Returns the side of each value, and the question's information in bits.
    """
    best = np.zeros(len(counts), bool), 0.0
    # Flip-flop finds a local optimum, so it starts from each of the commonest translations.
    commonest = np.argsort(-counts.sum(axis=0), kind="stable")
    for start in commonest[: 1 if len(commonest) == 2 else 3]:
        classes, bits = np.arange(counts.shape[1]) != start, 0.0
        while True:
            sides, new_bits = best_cut(_merge(counts, classes))
            if new_bits <= bits + 1e-12:
                break
            bits = new_bits
            if bits > best[1] + 1e-12:
                best = sides, bits
            if counts.shape[1] == 2:
                break
            classes, _ = best_cut(_merge(counts.T, sides))
    return best


def grow(informants: Array, answers: Array, parent: Array, depth: int = 0) -> Node:
    """A tree for examples given as a row of values per informant, and the class of each."""
    shares = _shares(answers, parent)
    if depth == MAX_DEPTH or len(answers) < MIN_EXAMPLES or len(set(answers.tolist())) < 2:
        return Node(shares)
    # The informant with the most bits is often just the one with the most values.
    gains = [_held_out_gain(values, answers, parent) for values in informants]
    informant = int(np.argmax(gains))
    split = _split(informants[informant], answers)
    if gains[informant] < MIN_GAIN or split is None:
        return Node(shares)
    sides = split.answer(informants[informant])
    children = [
        grow(informants[:, sides == side], answers[sides == side], shares, depth + 1)
        for side in (0, 1)
    ]
    return Node(shares, informant, split, tuple(children))


def fit_questions(inputs: PartInputs) -> Arrays:
    examples = inputs.examples
    groups = word_groups(examples, inputs.classified[examples.words])
    features = ([list(map(examples.batch(units).feature, INFORMANTS))] for units in groups)
    trees = fit_words(inputs, groups, features, _fit_word)
    return _pack([(problem, root) for problem, root in trees if root.split])


def _fit_word(problem: Problem, informants: list[Array]) -> tuple[Problem, Node]:
    prior = np.bincount(problem.answers) / len(problem.answers)
    return problem, grow(np.stack(informants), problem.answers, prior)


def _likelihood(counts: Array) -> Array:
    totals = counts.sum(axis=-1)
    likelihood: Array = xlogy(counts, counts).sum(axis=-1) - xlogy(totals, totals)
    return likelihood


def _merge(counts: Array, classes: Array) -> Array:
    """The table with its columns summed into two, by the mask `classes`."""
    merged: Array = counts @ np.column_stack([~classes, classes])
    return merged


def _shares(answers: Array, parent: Array) -> Array:
    """Each translation's share of the answers, smoothed toward its share at the parent."""
    counts = np.bincount(answers, minlength=len(parent))
    shares: Array = (counts + SMOOTHING * parent) / (len(answers) + SMOOTHING)
    return shares


def _split(values: Array, answers: Array) -> Split | None:
    """The best question about these values, or None if none tells anything."""
    distinct, rows, counts = np.unique(values, return_inverse=True, return_counts=True)
    listed = counts >= MIN_VALUE_COUNT
    size = int(listed.sum())
    rows = np.where(listed, np.cumsum(listed) - 1, size)[rows]
    width = answers.max() + 1
    table = np.bincount(rows * width + answers, minlength=(rows.max() + 1) * width)
    table = table.reshape(-1, width).astype(float)
    table = table[:, table.any(axis=0)]
    if min(table.shape) < 2:
        return None
    sides, bits = flip_flop(table)
    # With no rare value to go by, unseen ones join the larger side.
    default = sides[size] if len(sides) > size else sides[rows].mean() > 0.5
    return (
        Split(distinct[listed], sides[:size], counts[listed], int(default), bits) if bits else None
    )


def _held_out_gain(values: Array, answers: Array, parent: Array) -> float:
    """What a question gains in nats on one half of the examples, if chosen on the other."""
    gain = 0.0
    for train, test in [(np.s_[::2], np.s_[1::2]), (np.s_[1::2], np.s_[::2])]:
        if split := _split(values[train], answers[train]):
            before, sides = _shares(answers[train], parent), split.answer(values)
            after = np.stack([_shares(answers[train][sides[train] == s], before) for s in (0, 1)])
            gain += np.log(after[sides[test], answers[test]] / before[answers[test]]).sum()
    return gain


def _is_stored(node: Node, prior: Array) -> Mask:
    """Which translations get a row at this node. Only leaves score; others show the likeliest."""
    if node.children:
        is_stored: Mask = node.shares >= min(MIN_SHOWN_SHARE, node.shares.max())
        return is_stored
    # A translation without a row keeps its prior, which will do if both are small.
    is_stored = np.maximum(node.shares, prior) >= min(MIN_SHARE, node.shares.max())
    return is_stored


def _pack(trees: list[tuple[Problem, Node]]) -> Arrays:
    # Breadth first: the roots come first, and the list grows by each node's children.
    nodes = [(problem.labels, root) for problem, root in trees]
    children, priors = [], [root.shares for _, root in trees]
    for number, (labels, node) in enumerate(nodes):
        priors += [priors[number]] * len(node.children)
        children.append(len(nodes) if node.children else ABSENT)
        nodes += [(labels, child) for child in node.children]
    splits = {number: node.split for number, (_, node) in enumerate(nodes) if node.split}
    columns: Arrays = {
        "children": np.array(children, np.int32),
        "informants": np.array([node.informant for _, node in nodes], np.uint8),
        "defaults": np.array([n.split.default if n.split else 0 for _, n in nodes], np.uint8),
        "bits": np.array([n.split.bits if n.split else 0 for _, n in nodes], np.float32),
    }
    roots = Table.build(
        np.array([problem.word for problem, _ in trees]),
        nodes=np.arange(len(trees), dtype=np.int32),
    )
    counts = joined([split.counts for split in splits.values()], np.uint32)
    is_default = joined([split.sides == split.default for split in splits.values()], bool)
    answers = Table.build(
        joined([n << 32 | s.values.astype(np.int64) for n, s in splits.items()], np.int64),
        sides=joined([split.sides for split in splits.values()], np.uint8),
        counts=counts,
        worth=counts * np.where(is_default, SHOWN_ONLY, 1),
    )
    shares = joined([node.shares for _, node in nodes], np.float32)
    keys = joined([n << 32 | own.astype(np.int64) for n, (own, _) in enumerate(nodes)], np.int64)
    is_likely = joined(
        [_is_stored(node, prior) for (_, node), prior in zip(nodes, priors, strict=True)], bool
    )
    translations = Table.build(keys[is_likely], shares=shares[is_likely].astype(np.float16))
    return {
        **prefixed("nodes", columns),
        **prefixed("roots", roots),
        **prefixed("answers", answers),
        **prefixed("translations", translations),
    }
