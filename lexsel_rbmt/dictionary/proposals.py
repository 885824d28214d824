"""Target words that the bitext often links to a source word, and the dictionary does not offer."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.dictionary.conversions import changed_numbers
from lexsel_rbmt.examples.linking import LinkedTarget
from lexsel_rbmt.examples.vocabularies import counts_of
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_reading, split_unit, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, PROPER_NOUN, VERB, class_of

# A translation needs so many links and this share of the word's; or two, and the greater share.
MIN_LINKS, MIN_SHARE, GREAT_SHARE = 3, 0.02, 0.3
MAX_TRANSLATIONS = 8
# A target word is a conversion if this share of its links, on balance, changes a number.
CONVERTED = 0.1
# Transfer rewrites personal pronouns, whatever their translation.
_PERSONS = {"p1", "p2", "p3"}
# Some pairs number their homographs after a colon.
_NUMBER = re.compile(r"(?<![:\d])\d+")


class Proposal(NamedTuple):
    source: str
    # In the form that is most often linked.
    target: Reading
    # As a stream would write it, without escapes.
    lemma: str
    links: int


def propose(
    source: Side,
    readings: Sequence[Sequence[Reading]],
    target_side: Side,
    target: LinkedTarget,
    listed: Container[tuple[str, str]],
) -> Iterator[Proposal]:
    """`listed` are pairs of lemmas that Wiktionary vouches for, which need only one link."""
    offered: dict[str, set[Reading]] = defaultdict(set)
    for word, *candidates in readings:
        if class_of(word.tags) != CLOSED or _PERSONS.isdisjoint(word.tags):
            offered[word.word].update(split_word(candidate.word) for candidate in candidates)
    spelt, changed = _spellings(source, target_side), changed_numbers(source, readings, target)
    # The pair's `sentirse` is a rival of the `sentir` that the analyser reads in it.
    variants = defaultdict(list)
    for name, spelling in target.spellings.items():
        variants[spelling.lemma].append(split_word(name))
    function_words = {bare_lemma(r) for r in target.text.readings if class_of(r.tags) == CLOSED}

    def ends_in_function_word(word: Reading) -> bool:
        """As `creer# que` does. A plain verb in its place would leave the sentence without it."""
        lemma = spelt.get(word.word, "").casefold()
        return "# " in lemma and lemma.split()[-1] in function_words

    for name, forms in _links(source, readings, target).items():
        word, total, names = split_word(name), forms.total(), {r.word for r in offered[name]}
        needs_one = " " in word.lemma and all(map(ends_in_function_word, offered[name]))
        links: Counter[str] = Counter()
        commonest: dict[str, Reading] = {}
        for reading, count in forms.most_common():
            links[reading.word] += count
            commonest.setdefault(reading.word, reading)
        found = {
            each.word: Proposal(name, each, spelt.get(each.word, each.lemma), count)
            for other, count in links.most_common()
            if count >= (MIN_LINKS if count < GREAT_SHARE * total else 2)
            or (bare_lemma(word), bare_lemma(commonest[other])) in listed
            if count >= (MIN_SHARE if word.tags else GREAT_SHARE) * total
            if changed[name, other] < max(CONVERTED * count, 1)
            for each in [commonest[other], *variants.get(split_word(other).lemma, [])]
            if names and each.word not in names and _may_translate(word, each, offered[name])
            if not needs_one or ends_in_function_word(each)
        }
        yield from list(found.values())[:MAX_TRANSLATIONS]


def _may_translate(word: Reading, target: Reading, offered: set[Reading]) -> bool:
    kind, target_kind = class_of(word.tags), class_of(target.tags)
    if not target.tags or not any(map(str.isalpha, target.lemma)):
        return False
    # `20 år gammel` would put one age in the place of every other.
    if not {*_NUMBER.findall(target.lemma)} <= {*_NUMBER.findall(word.lemma)}:
        return False
    if not word.tags:
        return target_kind != CLOSED and bare_lemma(word) != bare_lemma(target)
    is_missing = all(each.lemma.startswith("@") for each in offered)
    if kind == PROPER_NOUN and not is_missing:
        return False
    return kind == target_kind == VERB or any(each.tags == target.tags[:1] for each in offered)


def _links(
    source: Side, readings: Sequence[Sequence[Reading]], target: LinkedTarget
) -> dict[str, Counter[Reading]]:
    words, ids = np.unique([unit[0].word for unit in readings], return_inverse=True)
    linked = np.flatnonzero(target.places != ABSENT)
    keys = pair_key(ids[source.tokens[linked]], target.text.tokens[target.places[linked]])
    links: dict[str, Counter[Reading]] = defaultdict(Counter)
    for key, count in zip(*(a.tolist() for a in np.unique(keys, return_counts=True)), strict=True):
        links[str(words[key >> 32])][target.text.readings[key & 0xFFFFFFFF]] += count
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
