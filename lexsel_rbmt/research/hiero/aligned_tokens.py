"""A tokenised bitext with its word links, as arrays."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Indices, joined, numbered
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.alignment.agreement import NumberedText
from lexsel_rbmt.examples.alignment.links import link_tokens
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.examples.analysis.lines import line_shards
from lexsel_rbmt.files.paths import listed
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.readers.corpora.pharaoh import first_stray, with_links
from lexsel_rbmt.research.hiero.grammar_file import tokens_of
from lexsel_rbmt.research.hiero.rule_keys import word_hash

# A pair's source tokens, its target tokens, and the links between them.
Aligned = tuple[Sequence[str], Sequence[str], Sequence[tuple[int, int]]]
# A pair with a longer side is skipped.
MAX_SENTENCE_WORDS = 1000
# Rules are extracted from about this many source words at once, which bounds memory.
PART_WORDS = 10_000


class AlignedTokens(NamedTuple):
    """Both sides of a bitext, and the links between their positions."""

    source: NumberedText
    target: NumberedText
    # A row for each side, and a column for each link. They are in the order of the lines.
    links: Indices
    # For each side, the hash of each word of its vocabulary.
    hashes: tuple[Array, Array]

    @classmethod
    def of(cls, pairs: Iterable[Aligned]) -> "AlignedTokens":
        kept = [(s, t, np.array(sorted(links), np.int32)) for s, t, links in pairs]
        texts, hashes = [], []
        for side in (0, 1):
            words, ids, lines = numbered(pair[side] for pair in kept)
            texts.append(NumberedText(ids, lines))
            hashes.append(np.array([word_hash(word) for word in words], np.int64))
        starts = np.column_stack([text.lines[:-1] for text in texts])
        links = joined((links.ravel() for _, _, links in kept), np.int64).reshape(-1, 2)
        links += np.repeat(starts, [len(own) for _, _, own in kept], axis=0)
        return cls(texts[0], texts[1], links.T.copy(), (hashes[0], hashes[1]))

    def parts(self) -> list["AlignedTokens"]:
        """The bitext cut between lines. Each part counts its positions from 0."""
        lines = self.source.lines
        return [
            AlignedTokens(
                self.source.shard(first, last),
                self.target.shard(first, last),
                self.links[:, slice(*self.links[0].searchsorted(lines[[first, last]]))]
                - [[lines[first]], [self.target.lines[first]]],
                self.hashes,
            )
            for first, last in line_shards(lines, size=PART_WORDS)
        ]


def read_aligned(
    bitext: Corpus, languages: tuple[str, str] | None, workers: Workers
) -> AlignedTokens:
    """With the links that the user gave, or else the aligner's. Unusable pairs get a warning."""
    skipped = 0

    def is_usable(pair: Aligned) -> bool:
        nonlocal skipped
        usable = bool(pair[2]) and max(map(len, pair[:2])) <= MAX_SENTENCE_WORDS
        skipped += not usable
        return usable

    aligned = AlignedTokens.of(filter(is_usable, _pairs(bitext, languages, workers)))
    if not aligned.links.size:
        path = listed(bitext.links, bitext.source, bitext.bitext)[0]
        raise InputError(f"{path}: no pair has links. Check the files.")
    if skipped:
        warn(
            f"skipped {skipped:,} pairs that have no links, or more than "
            f"{MAX_SENTENCE_WORDS:,} words."
        )
    return aligned


def _pairs(bitext: Corpus, codes: tuple[str, str] | None, workers: Workers) -> Iterator[Aligned]:
    pairs = bitext.pairs(codes)
    if bitext.links:
        for source, target, links in with_links(pairs, listed(bitext.links), bitext.encoding):
            words, translation = tokens_of(source), tokens_of(target)
            if stray := first_stray(links, len(words), len(translation)):
                raise InputError(
                    f"the link {stray} is past the end of {source[:40]!r}. "
                    "Align the bitext with its tokens parted at ASCII spaces alone."
                )
            yield words, translation, links
        return
    tokenised = [(tokens_of(source), tokens_of(target)) for source, target in pairs]
    workers.progress.say(f"Aligning {len(tokenised):,} pairs")
    for (words, translation), links in zip(tokenised, link_tokens(tokenised, workers), strict=True):
        yield words, translation, links
