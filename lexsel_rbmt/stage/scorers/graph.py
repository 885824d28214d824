"""Personalised PageRank over the candidates of three sentences (Yang and Kirchhoff 2012).

The variants differ only in the edges that training stored. Nodes are target words; the bilingual
graph also has the senses of source words, numbered after the target words.
"""

from itertools import groupby
from operator import itemgetter

import numpy as np

from lexsel_rbmt.arrays import Array, Scores, pair_key
from lexsel_rbmt.model.checks import ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.scorers.base import Scorer
from lexsel_rbmt.stage.scorers.properties import Fallback, Need, Part, Tried

DAMPING = 0.85
# The weight with which a walk restarts at one of the word's senses.
SENSE_RESTART = 1.0
# The same, at one of its translations.
TRANSLATION_RESTART = 0.1
# Solving is cubic in the nodes. A window with more, far past any real text, gives no opinion.
MAX_NODES = 1000


def rank_matrix(weights: Array) -> Array:
    """The matrix that takes a restart vector to its PageRank: the paper's equation 5, solved.

    weights[i, j] is the edge from i to j.
    """
    transitions = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
    matrix: Array = (1 - DAMPING) * np.linalg.inv(np.eye(len(weights)) - DAMPING * transitions.T)
    return matrix


class _Graph(Scorer):
    sentences_before = sentences_after = 1
    cost = 40

    def __init__(self, model: Model) -> None:
        self._edges = Table(model.section(f"{self.name}.edges"))
        self._senses = Table(model.section(f"{self.name}.senses"))

    def score(self, batch: Batch) -> Scores:
        window = batch.window(1, 1)
        # An entry is one of a window word's translations or senses.
        places, targets = batch.translations(window.positions)
        sense_places, rows = self._senses.find(window.words.astype(np.int64))
        owners = np.concatenate([places, sense_places])
        order = np.argsort(owners, kind="stable")
        owners, is_sense = owners[order], order >= len(places)
        entries = np.concatenate([targets, self._senses["nodes"][rows]])[order]
        starts = owners.searchsorted(np.arange(len(window.words) + 1))

        scores = np.zeros(len(batch.targets))
        own = window.positions.searchsorted(batch.positions)
        # Closed-class words are no part of the graph.
        units = np.flatnonzero(np.append(window.positions, [-1])[own] == batch.positions)
        spans = starts[window.starts[units]].tolist(), starts[window.ends[units]].tolist()
        for (low, high), group in groupby(
            zip(*spans, units.tolist(), strict=True), itemgetter(0, 1)
        ):
            if high - low > MAX_NODES:
                continue
            nodes, numbers = np.unique(entries[low:high], return_inverse=True)
            rivals = 2 * owners[low:high] + is_sense[low:high]
            matrix = rank_matrix(self._weights(nodes, numbers, rivals))
            for *_, unit in group:
                first, last = starts[own[unit] : own[unit] + 2]
                mine, senses = numbers[first - low : last - low], is_sense[first:last]
                restart = np.where(senses, SENSE_RESTART, TRANSLATION_RESTART)
                # Candidates may share a node, which still gets its restart only once.
                _, once = np.unique(mine, return_index=True)
                ranks = (matrix[mine[~senses, None], mine[once]] * restart[once]).sum(axis=1)
                scores[slice(*batch.offsets[unit : unit + 2])] = np.log(ranks / ranks.sum())
        # Rounded so that candidates of equal rank tie, and the first of them wins.
        return scores.round(9)

    def _weights(self, nodes: Array, numbers: Array, rivals: Array) -> Array:
        keys = pair_key(nodes[:, None], nodes).ravel()
        weights = self._edges.get(keys, "weights").reshape(len(nodes), -1)
        # Alternatives for one word exclude each other, so they lend each other no support.
        first, second = np.nonzero(rivals[:, None] == rivals)
        weights[numbers[first], numbers[second]] = 0
        return weights


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.edges", "weights", "f2 f4", 0)
    check.column(f"{part}.senses", "nodes", "i4", 0)


class CooccurrenceGraph(_Graph):
    """A graph whose edges are the PMI of target words within documents."""

    name = "graph-cooccurrence"
    parts = (Part(name, "graph.fit_cooccurrence_graph", _check),)
    needs = Need.TARGET_TEXT
    fallback = Fallback()
    alias = "graph"
    tried = Tried.WITH_DICTIONARY


class WordnetGraph(_Graph):
    """A graph whose edges are the nearness of target words in a wordnet."""

    name = "graph-wordnet"
    parts = (Part(name, "graph.fit_wordnet_graph", _check),)
    needs = Need.WORDNET
    fallback = Fallback(target_text=0.01)


class GlossGraph(_Graph):
    """A graph whose edges are the overlap of target words' glosses."""

    name = "graph-gloss"
    parts = (Part(name, "graph.fit_gloss_graph", _check),)
    needs = Need.WIKTIONARY
    fallback = Fallback(target_text=0.01)


class BilingualGraph(_Graph):
    """The gloss graph, with a node for each sense of a source word too."""

    name = "graph-bilingual"
    parts = (Part(name, "graph.fit_bilingual_graph", _check),)
    needs = Need.WIKTIONARY
    fallback = Fallback(target_text=0.3)
