"""Target words that the bitext often links to a source word, and the dictionary does not offer."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.examples.linking import LinkedTarget
from lexsel_rbmt.examples.vocabularies import counts_of
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_reading, split_unit, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, PROPER_NOUN, VERB, class_of

# A translation needs so many links and this share of the word's; or two, and the greater share.
MIN_LINKS, MIN_SHARE, GREAT_SHARE = 3, 0.02, 0.3
MAX_TRANSLATIONS = 8
# Transfer rewrites personal pronouns, whatever their translation.
_PERSONS = {"p1", "p2", "p3"}
# A word of these kinds may be a verb's particle, or be called for by the source's grammar alone.
_DROPPABLE = {"pr", "post", "adv"}
MIN_DROPPED, MIN_DROPPED_SHARE = 30, 0.15


class Proposal(NamedTuple):
    source: str
    target: Reading
    # As a stream would write it, without escapes.
    lemma: str
    links: int


def propose(
    source: Side, readings: Sequence[Sequence[Reading]], target_side: Side, target: LinkedTarget
) -> Iterator[Proposal]:
    offered: dict[str, set[Reading]] = defaultdict(set)
    counts: Counter[str] = Counter()
    for (word, *candidates), count in zip(readings, counts_of(source.tokens), strict=False):
        counts[word.word] += count
        if class_of(word.tags) != CLOSED or _PERSONS.isdisjoint(word.tags):
            offered[word.word].update(split_word(candidate.word) for candidate in candidates)
    spelt = _spellings(source, target_side)
    variants = defaultdict(list)
    for name, spelling in target.spellings.items():
        variants[spelling.lemma].append(split_word(name))
    for name, links in _links(source, readings, target).items():
        word, total = split_word(name), links.total()
        if not (names := {each.word for each in offered[name]}):
            continue
        found = [
            Proposal(name, each, spelt.get(each.word, each.lemma), count)
            for other, count in links.most_common()
            if count >= (MIN_LINKS if count < GREAT_SHARE * total else 2)
            and count >= (MIN_SHARE if word.tags else GREAT_SHARE) * total
            # The pair's `sentirse` is a rival of the `sentir` that the analyser reads in it.
            for each in [split_word(other), *variants.get(split_word(other).lemma, [])]
            if each.word not in names and _may_translate(word, each, offered[name])
        ]
        yield from list({each.target: each for each in found}.values())[:MAX_TRANSLATIONS]
        unlinked = counts[name] - total
        is_often_unlinked = unlinked >= max(MIN_DROPPED, MIN_DROPPED_SHARE * counts[name])
        if is_often_unlinked and _DROPPABLE.intersection(word.tags) and "" not in names:
            yield Proposal(name, Reading("", ()), "", unlinked)


def _may_translate(word: Reading, target: Reading, offered: set[Reading]) -> bool:
    kind, target_kind = class_of(word.tags), class_of(target.tags)
    if not target.tags or not any(map(str.isalpha, target.lemma)):
        return False
    if not word.tags:
        return target_kind != CLOSED and bare_lemma(word) != target.lemma
    is_missing = all(each.lemma.startswith("@") for each in offered)
    if kind == PROPER_NOUN and not is_missing:
        return False
    return kind == target_kind == VERB or any(each.tags == target.tags for each in offered)


def _links(
    source: Side, readings: Sequence[Sequence[Reading]], target: LinkedTarget
) -> dict[str, Counter[str]]:
    ours, our_ids = np.unique([unit[0].word for unit in readings], return_inverse=True)
    theirs, their_ids = np.unique([r.word for r in target.text.readings], return_inverse=True)
    linked = np.flatnonzero(target.places != ABSENT)
    targets = their_ids[target.text.tokens[target.places[linked]]]
    keys, counts = np.unique(pair_key(our_ids[source.tokens[linked]], targets), return_counts=True)
    links: dict[str, Counter[str]] = defaultdict(Counter)
    for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
        links[str(ours[key >> 32])][str(theirs[key & 0xFFFFFFFF])] = count
    return links


def _spellings(source: Side, target: Side) -> dict[str, str]:
    """Each target word with its `#`, and in lower case unless it hardly ever is."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for side, first in [(source, 1), (target, -1)]:
        for unit, count in zip(side.units, counts_of(side.tokens), strict=False):
            for text in (split_unit(unit) or [""])[first:]:
                lemma = re.sub(r"\\(.)|<[^>]*>", lambda match: match[1] or "", text)
                counts[parse_reading(text).word][lemma] += count * (10 if lemma.islower() else 1)
    return {word: own.most_common(1)[0][0] for word, own in counts.items()}
