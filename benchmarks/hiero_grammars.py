"""Extracts a grammar for each test sentence, as cdec's extractor would."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import log10

import numpy as np

from lexsel_rbmt.arrays import Array, joined, rank_in_group
from lexsel_rbmt.research.hiero.aligned_tokens import Aligned, AlignedTokens
from lexsel_rbmt.research.hiero.extraction import InitialPhrases, initial_phrases, rule_instances
from lexsel_rbmt.research.hiero.rule_keys import SOURCE, BitextKeys

# cdec's extractor looks at so many occurrences of a source side.
SAMPLE = 300
# A rule as it is written: its source side, its target side and its links.
Rule = tuple[str, str, str]


def occurrences(bitext: AlignedTokens) -> Iterator[tuple[InitialPhrases, Array, Array]]:
    """Groups of rules: the phrases, the source sides' keys, and each extent with its holes."""
    phrases = initial_phrases(bitext.links, bitext.source.lines, len(bitext.target.ids))
    hashes = bitext.hashes[0][bitext.source.ids], bitext.hashes[1][bitext.target.ids]
    keys_of = BitextKeys(*hashes, phrases)
    for found in rule_instances(phrases):
        is_whole = found.phrases == found.extents
        spans = np.column_stack([found.extents, *found.holes])
        yield phrases, keys_of(found)[SOURCE][is_whole], spans[is_whole]


def source_sides(sentence: Sequence[str]) -> Array:
    """The keys of all that fit the sentence: those of its rules, if it translated itself."""
    itself = AlignedTokens.of([(sentence, sentence, [(n, n) for n in range(len(sentence))])])
    return np.unique(joined((keys for _, keys, _ in occurrences(itself)), np.int64))


def extract(pairs: Sequence[Aligned], wanted: Array) -> dict[int, Counter[Rule]]:
    """The rules of each source side whose key is `wanted`, with their counts."""
    rules: dict[int, Counter[Rule]] = defaultdict(Counter)
    seen, first = np.zeros(len(wanted), int), 0
    for part in AlignedTokens.of(pairs).parts():
        own = pairs[first : (first := first + len(part.source.lines) - 1)]
        words = [[word for pair in own for word in pair[side]] for side in (0, 1)]
        linked = dict(part.links[::-1].T.tolist())
        for phrases, keys, spans in occurrences(part):
            order = np.argsort(keys, kind="stable")
            rows = wanted.searchsorted(keys[order]) % len(wanted)
            kept = (wanted[rows] == keys[order]) & (
                seen[rows] + rank_in_group(keys[order]) < SAMPLE
            )
            np.add.at(seen, rows[kept], 1)
            edges = np.stack([phrases.starts, phrases.stops], axis=2)[:, spans[order[kept]]]
            for key, *sides in zip(keys[order[kept]].tolist(), *edges.tolist(), strict=True):
                rules[key][_written(sides, words, linked)] += 1  # type: ignore[arg-type]
    return rules


def _written(sides: list[list[list[int]]], words: list[list[str]], linked: dict[int, int]) -> Rule:
    symbols = []
    for (extent, *holes), own in zip(sides, words, strict=True):
        side = {place: own[place] for place in range(*extent)}
        for number, (start, stop) in enumerate(holes, 1):
            side = {p: w for p, w in side.items() if not start < p < stop}
            side[start] = f"[X,{number}]"
        symbols.append(side)
    source, target = symbols
    links = sorted(
        ([*source].index(linked[place]), number)
        for number, (place, word) in enumerate(target.items())
        if place in linked and not word.startswith("[X,")
    )
    return (
        " ".join(source.values()),
        " ".join(target.values()),
        " ".join(f"{s}-{t}" for s, t in links),
    )


def lines_of(rules: Counter[Rule]) -> list[str]:
    """One source side's rules, with features as long as cdec's."""
    total, lines = rules.total(), []
    for (source, target, links), count in {r[:2]: (r, n) for r, n in rules.items()}.values():
        features = {
            "EgivenFCoherent": log10(total / count),
            "SampleCountF": log10(1 + total),
            "CountEF": log10(1 + count),
            "MaxLexFgivenE": log10(len(source) + count),
            "MaxLexEgivenF": log10(len(target) + total),
            "IsSingletonF": total == 1,
            "IsSingletonFE": count == 1,
        }
        values = " ".join(f"{name}={value:.12g}" for name, value in features.items())
        lines.append(f"[X] ||| {source} ||| {target} ||| {values} ||| {links}\n")
    return lines
