"""Target words that the bitext often links to a source word, and the dictionary does not offer."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Mask
from lexsel_rbmt.edits.meaning.conversions import changed_numbers
from lexsel_rbmt.edits.meaning.crossed_links import crossed_links
from lexsel_rbmt.edits.meaning.unknown_words import UnknownWords
from lexsel_rbmt.edits.shape.analogy import is_participle
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stage.matching.verbatim import looks_like_name
from lexsel_rbmt.stream.units import Reading, bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, MODIFIER, PROPER_NOUN, VERB, class_of

# A translation needs so many links,
MIN_LINKS = 3
# and this share of its source word's links.
MIN_SHARE = 0.02
# With this share, two links are enough. An unknown word's translation must have it.
GREAT_SHARE = 0.3
# No word gets more proposals.
MAX_TRANSLATIONS = 8
# A target word is a conversion if this share of its links, on balance, changes a number.
CONVERTED = 0.1
# Transfer rewrites personal pronouns, whatever their translation.
PERSONS = {"p1", "p2", "p3"}
# The verbs that can stand before a participle.
AUXILIARIES = {"vbhaver", "vbser", "vaux"}
# Some pairs number their homographs after a colon.
_NUMBER = re.compile(r"(?<![:\d])\d+")


class Proposal(NamedTuple):
    """A target word that may become a source word's new translation."""

    source: str
    # In the form that is most often linked.
    target: Reading
    # As a stream would write it, without escapes.
    lemma: str
    links: int
    # The target word that the bitext links, which may differ: `sentir<vblex>` for `sentirse`.
    linked: str = ""
    # The faulty entry of the dictionary whose place it would take.
    mends: str = ""


class Proposer:
    """Proposes entries from the links of a bitext, or of some of its lines."""

    def __init__(
        self,
        bitext: LinkedBitext,
        listed: Container[tuple[str, str]] = (),
        min_links: int = MIN_LINKS,
        other_kinds: bool = True,
    ) -> None:
        """`listed` are pairs of lemmas that Wiktionary vouches for, which need only one link.

        With `other_kinds`, a small word may get another part of speech, which only a trial can vet.
        """
        self._other_kinds = other_kinds
        self._bitext, self._listed, self._min_links = bitext, listed, min_links
        self._offered: dict[str, set[Reading]] = defaultdict(set)
        for word, *candidates in bitext.source.readings:
            if class_of(word.tags) != CLOSED or PERSONS.isdisjoint(word.tags):
                self._offered[word.word].update(split_word(each.word) for each in candidates)
        # By target word: its lemma as a new entry must have it.
        self.written = _written_lemmas(bitext.source, bitext.analysed_target)
        self._changed = changed_numbers(bitext)
        self._is_linked = (bitext.places != ABSENT) & ~crossed_links(bitext)
        # The pair's `sentirse` is a rival of the `sentir` that the analyser reads in it.
        self._variants = defaultdict(list)
        for name, spelling in bitext.spellings.items():
            self._variants[spelling.lemma].append(split_word(name))
        closed = (each for each in bitext.target.readings if class_of(each.tags) == CLOSED)
        self._function_words = set(map(bare_lemma, closed))

    def proposals(self, lines: Mask | None = None) -> Iterator[Proposal]:
        """Each source word's, the most often linked first."""
        passed: dict[Reading, Counter[Reading]] = defaultdict(Counter)
        links: dict[str, Counter[Reading]] = defaultdict(Counter)
        is_linked = self._is_linked.copy()
        if lines is not None:
            is_linked &= np.repeat(lines, np.diff(self._bitext.source.lines))
        for (word, *offered), linked, count in self._bitext.counted(is_linked):
            is_passed = all(each.lemma.startswith(("*", "@")) for each in offered)
            if is_passed:
                passed[word][linked] += count
            # That `Moose` is once `Alce` says nothing of `moose`, and the stage leaves it alone.
            if word.tags or not looks_like_name(word):
                links[word.word][linked] += count
        unknown, names = UnknownWords(passed), {word.word for word in passed}
        for name, forms in links.items():
            if forms.total() < min(self._min_links, 2) and not self._listed:
                continue
            found = (
                each
                for each in self._of_word(name, forms)
                if name not in names or unknown.may_become(split_word(name), each.target)
            )
            yield from islice(found, MAX_TRANSLATIONS)

    def conversions(self) -> set[tuple[str, str]]:
        """The source words and target words that are linked only because a number is converted."""
        places = self._bitext.places_by_pair()
        found = (pair for pair in self._changed if self._is_converted(*pair, len(places(*pair))))
        return {
            (word, other) for word, other in found if split_word(other) not in self._offered[word]
        }

    def _is_converted(self, word: str, other: str, links: int) -> bool:
        return self._changed[word, other] >= max(CONVERTED * links, 1)

    def _of_word(self, name: str, forms: Counter[Reading]) -> Iterable[Proposal]:
        word, total, offered = split_word(name), forms.total(), self._offered[name]
        names = {each.word for each in offered}
        needs_one = " " in word.lemma and all(map(self._ends_in_function_word, offered))
        links: Counter[str] = Counter()
        commonest: dict[str, Reading] = {}
        for reading, count in forms.most_common():
            links[reading.word] += count
            commonest.setdefault(reading.word, reading)
        return {
            each.word: Proposal(name, each, self.written.get(each.word, each.lemma), count, other)
            for other, count in links.most_common()
            if count >= self._min_links
            or count >= max(GREAT_SHARE * total, 2)
            or (bare_lemma(word), bare_lemma(commonest[other])) in self._listed
            if count >= (MIN_SHARE if word.tags else GREAT_SHARE) * total
            if not self._is_converted(name, other, count)
            for each in [commonest[other], *self._variants.get(split_word(other).lemma, [])]
            if names and each.word not in names and _may_translate(word, each, offered)
            if self._other_kinds or not word.tags or is_same_kind(word, each, offered)
            if not needs_one or self._ends_in_function_word(each)
        }.values()

    def _ends_in_function_word(self, word: Reading) -> bool:
        """Whether it is like `creer# que`. A plain verb in its place would lose the `que`."""
        lemma = self.written.get(word.word, "").casefold()
        return "# " in lemma and lemma.split()[-1] in self._function_words


def is_same_kind(word: Reading, target: Reading, offered: Iterable[Reading]) -> bool:
    """Whether the target has the part of speech that transfer expects for this word."""
    are_verbs = class_of(word.tags) == class_of(target.tags) == VERB
    return are_verbs or any(each.tags[:1] == target.tags[:1] for each in offered)


def strands_participle(word: Reading, target: Reading) -> bool:
    """After `have` a verb stays a participle, so Catalan's `va dir` would come out as `va dit`."""
    return word.tags[:1] == ("vbhaver",) and AUXILIARIES.isdisjoint(target.tags[:1])


def _may_translate(word: Reading, target: Reading, offered: set[Reading]) -> bool:
    kind, target_kind = class_of(word.tags), class_of(target.tags)
    if not target.tags or not any(map(str.isalpha, target.lemma)):
        return False
    # `20 år gammel` would put one age in the place of every other.
    if not {*_NUMBER.findall(target.lemma)} <= {*_NUMBER.findall(word.lemma)}:
        return False
    if not word.tags:
        return target_kind not in (CLOSED, PROPER_NOUN) and bare_lemma(word) != bare_lemma(target)
    if kind == PROPER_NOUN or strands_participle(word, target):
        return False
    # The target's tagger may misread a candidate. As a rival, that would take all its examples.
    if target_kind != VERB and any(each.lemma == bare_lemma(target) for each in offered):
        return False
    if word.tags[0] == "adj" and is_participle(target):
        return True
    # Transfer takes a noun or a verb apart by its tags, but it mostly passes a small word on whole.
    is_small = {kind, target_kind} <= {CLOSED, MODIFIER} and any(map(str.isalpha, word.lemma))
    return is_small or is_same_kind(word, target, offered)


def _written_lemmas(source: Side, target: Side) -> dict[str, str]:
    """Each target word with its `#`, and in lower case unless it hardly ever is."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for side, first in [(source, 1), (target, -1)]:
        for unit, count in zip(side.parsed, side.counts.tolist(), strict=True):
            for text, reading in zip(unit.texts[first:], unit.readings[first:], strict=True):
                lemma = re.sub(r"\\(.)|<[^>]*>", lambda match: match[1] or "", text)
                counts[reading.word][lemma] += count * (10 if lemma.islower() else 1)
    return {word: own.most_common(1)[0][0] for word, own in counts.items()}
