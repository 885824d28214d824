"""The edges of the graphs of Yang and Kirchhoff (2012), by each measure of relatedness."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import cast

import numpy as np
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, Item, joined, numbered, pair_key
from lexsel_rbmt.examples.vocabularies import open_class_ids
from lexsel_rbmt.jobs.workers import Result
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.readers.lexicons.wordnet import Synset, Wordnet
from lexsel_rbmt.training.fitting.counting import incidence, strongest_pairs
from lexsel_rbmt.training.fitting.inputs import PartInputs

# The nodes are this many of the commonest target words, and all the rivals.
MAX_WORDS = 6000
# The most edges that one measure may give.
MAX_EDGES = 200_000
# An edge of co-occurrence needs more than this PMI.
MIN_PMI = 0.5
# Its two words must also share this many documents.
MIN_SHARED_DOCUMENTS = 3
# An edge from WordNet needs this relatedness, which is a mean path of six steps.
MIN_WORDNET_RELATEDNESS = 1 / 7
# An edge at a rival is this many times as important. Other edges matter only by way of those.
RIVAL_PRIORITY = 10.0

# The start, the end and the weight of each edge.
Edges = tuple[Array, Array, Array]
# Given some nodes, returns the weight and the importance of their edges to every node.
Measure = Callable[[Array], tuple[Array, Array]]


def _shared_by_folds(function: Callable[[PartInputs], Result]) -> Callable[[PartInputs], Result]:
    """For work that no example enters, and that is thus done only once in a training run."""

    def shared(inputs: PartInputs) -> Result:
        if function not in (known := inputs.resources.known):
            known[function] = function(inputs)
        return cast(Result, known[function])

    return shared


def fit_cooccurrence_graph(inputs: PartInputs) -> Arrays:
    examples, nodes = inputs.examples, _target_nodes(inputs)
    examples = examples.sample(examples.used & examples.has_target())
    numbers = np.unique(examples.documents, return_inverse=True)[1]
    documents = incidence(examples.target(), len(examples.vocabularies.labels), numbers)
    return _stored([_edges(nodes, examples.rivals(), document_pmi(documents[:, nodes]))])


@_shared_by_folds
def fit_wordnet_graph(inputs: PartInputs) -> Arrays:
    wordnet = inputs.resources.wordnet
    assert wordnet is not None
    wanted = set(_target_nodes(inputs).tolist())
    by_pos: dict[str, dict[int, list[Synset]]] = defaultdict(dict)
    for name, ids in open_class_ids(inputs.examples.vocabularies.labels).items():
        if name in wordnet.synsets:
            by_pos[name[1]] |= {n: wordnet.synsets[name] for n in ids if n in wanted}
    rivals = inputs.examples.rivals()
    # No path joins two parts of speech, so each is worked out alone.
    return _stored(
        _edges(np.array(list(words), int), rivals, path_relatedness(wordnet, words.values()))
        for words in by_pos.values()
    )


def fit_gloss_graph(inputs: PartInputs) -> Arrays:
    return _stored([_target_gloss_edges(inputs)])


@_shared_by_folds
def fit_bilingual_graph(inputs: PartInputs) -> Arrays:
    vocabularies = inputs.examples.vocabularies
    sources, targets = map(open_class_ids, (vocabularies.words, vocabularies.labels))
    senses = [s for s in inputs.resources.wiktionary if (s.source, s.pos) in sources]
    nodes = len(vocabularies.labels) + np.arange(len(senses))
    owners, links = [], []
    for node, sense in zip(nodes.tolist(), senses, strict=True):
        owners += [(word, node) for word in sources[sense.source or "", sense.pos]]
        for lemma in dict.fromkeys(sense.translations):
            links += [(node, target) for target in targets.get((lemma, sense.pos), [])]
    starts, ends = np.array(links, int).reshape(-1, 2).T
    rival_senses = starts[np.isin(ends, inputs.examples.rivals())]
    between = _edges(nodes, rival_senses, gloss_overlap([pseudo_gloss(s.gloss) for s in senses]))
    edges = [_target_gloss_edges(inputs), between, (starts, ends, np.ones(len(starts)))]
    return _stored(edges, owners)


def document_pmi(documents: csr_array) -> Measure:
    """log(N C(i, j) / (C(i) C(j))), from a matrix of documents by words."""
    total = np.count_nonzero(np.diff(documents.indptr))
    counts, words = np.maximum(documents.sum(axis=0), 1), documents.T.tocsr()

    def measure(rows: Array) -> tuple[Array, Array]:
        shared = (words[rows] @ documents).toarray()
        pmi = np.log(np.maximum(total * shared / (counts[rows, None] * counts), 1))
        return pmi, pmi * shared * ((pmi > MIN_PMI) & (shared >= MIN_SHARED_DOCUMENTS))

    return measure


def path_relatedness(wordnet: Wordnet, words: Iterable[Sequence[Synset]]) -> Measure:
    """1 / (1 + the mean shortest path over connected synset pairs). Paths go up, then down."""
    names, senses = _members(words)
    below = defaultdict(list)
    for number, synset in enumerate(names):
        level, seen, depth = [synset], {synset}, 0
        while level:
            for ancestor in level:
                below[ancestor].append((number, depth))
            level = sorted({up for s in level for up in wordnet.parents.get(s, [])} - seen)
            seen.update(level)
            depth += 1
    apart = np.iinfo(np.uint8).max
    distances = np.full((len(names), len(names)), apart, np.uint8)
    for descendants in below.values():
        synsets, depths = np.array(descendants).T
        cells, depths = np.ix_(synsets, synsets), np.minimum(depths, 127).astype(np.uint8)
        distances[cells] = np.minimum(distances[cells], depths[:, None] + depths)

    def measure(rows: Array) -> tuple[Array, Array]:
        own = np.unique(senses[rows].indices)
        connected = distances[own] != apart
        pairs = senses[rows][:, own] @ connected @ senses.T
        lengths = senses[rows][:, own] @ (distances[own] * connected) @ senses.T
        related = pairs / np.maximum(pairs + lengths, 1)
        return related, related * (related >= MIN_WORDNET_RELATEDNESS)

    return measure


def gloss_overlap(glosses: Sequence[Sequence[str]]) -> Measure:
    """Shared words, if more than one, times min(1, exp(1 - |g_j| / mean length))."""
    _, matrix = _members(map(dict.fromkeys, glosses))
    lengths = np.array([len(gloss) for gloss in glosses], float)
    penalty = np.minimum(1, np.exp(1 - lengths * len(lengths) / max(lengths.sum(), 1)))

    def measure(rows: Array) -> tuple[Array, Array]:
        shared = (matrix[rows] @ matrix.T).toarray()
        shared *= shared > 1
        return shared * penalty, shared

    return measure


def pseudo_gloss(text: str) -> list[str]:
    """The stems of a gloss's content words. The English Wiktionary glosses every language."""
    stem, stop_words = _english()
    return [stem(w) for w in re.findall(r"[^\W\d_]{2,}", text.casefold()) if w not in stop_words]


@cache
def _english() -> tuple[Callable[[str], str], frozenset[str]]:
    from nltk.stem.snowball import EnglishStemmer
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    return cache(EnglishStemmer().stem), ENGLISH_STOP_WORDS


def _target_nodes(inputs: PartInputs) -> Array:
    ids = open_class_ids(inputs.examples.vocabularies.labels)
    words = np.sort(joined(ids.values(), np.int64))
    return np.union1d(words[:MAX_WORDS], np.intersect1d(words, inputs.examples.rivals()))


@_shared_by_folds
def _target_gloss_edges(inputs: PartInputs) -> Edges:
    """Edges between target words whose glosses overlap."""
    ids = open_class_ids(inputs.examples.vocabularies.labels)
    glosses: dict[int, list[str]] = defaultdict(list)
    for sense in inputs.resources.wiktionary:
        for lemma in sense.translations:
            for number in ids.get((lemma, sense.pos), []):
                glosses[number] += pseudo_gloss(sense.gloss)
    nodes = np.intersect1d(_target_nodes(inputs), list(glosses)).astype(int)
    measure = gloss_overlap([glosses[node] for node in nodes.tolist()])
    return _edges(nodes, inputs.examples.rivals(), measure)


def _members(rows: Iterable[Iterable[Item]]) -> tuple[list[Item], csr_array]:
    """The distinct items, and a matrix that counts each of them in each row."""
    items, ids, offsets = numbered(rows)
    ones = np.ones(len(ids), np.float32)
    return items, csr_array((ones, ids, offsets), (len(offsets) - 1, len(items)))


def _edges(nodes: Array, rivals: Array, measure: Measure) -> Edges:
    """The most important edges between the nodes."""
    priority = np.where(np.isin(nodes, rivals), RIVAL_PRIORITY, 1).astype(np.float32)

    def block(rows: Array) -> tuple[Array, Array]:
        weights, importance = measure(rows)
        importance = importance * np.maximum(priority[rows, None], priority)
        importance[np.arange(len(rows)), rows] = 0
        return weights, importance

    starts, ends, weights, _ = strongest_pairs(np.arange(len(nodes)), len(nodes), block, MAX_EDGES)
    return nodes[starts], nodes[ends], weights


def _stored(edges: Iterable[Edges], senses: Sequence[tuple[int, int]] = ()) -> Arrays:
    """The graph's arrays. `senses` pairs source words with the nodes of their senses."""
    edges = list(edges)
    keys = joined([pair_key(starts, ends) for starts, ends, _ in edges], np.int64)
    words, nodes = np.array(senses, np.int32).reshape(-1, 2).T
    table = Table.build(keys, weights=joined([weights for *_, weights in edges], np.float16))
    return prefixed("edges", table) | prefixed("senses", Table.build(words, nodes=nodes))
