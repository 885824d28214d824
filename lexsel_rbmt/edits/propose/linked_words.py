"""Proposes the target words that a bitext often links to a source word, but the bidix lacks."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Mask
from lexsel_rbmt.edits.lexicons import cited
from lexsel_rbmt.edits.proposal import Choice, Proposal
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stage.matching.verbatim import looks_like_name
from lexsel_rbmt.stream.units import Reading, split_word

if TYPE_CHECKING:
    from lexsel_rbmt.edits.training_text import TrainingText

# A translation needs this many links. With two, eng-spa learns a third more, and gains nothing.
MIN_LINKS = 3
# It also needs this share of its source word's links, which keeps out the aligner's mistakes with
# common words. See `share-of-links` in docs/gates.md.
MIN_SHARE_OF_LINKS = 0.02
# With this share of the word's links, two are enough. See `two-links-if-dominant` there.
DOMINANT_SHARE = 0.3


def propose(text: "TrainingText", lines: Mask | None) -> Iterator[Proposal]:
    return linked_words(text.bitext, lines, text.lexicons)


def linked_words(
    bitext: LinkedBitext,
    lines: Mask | None = None,
    listed: Container[tuple[str, str]] = (),
    min_links: int = MIN_LINKS,
) -> Iterator[Proposal]:
    """Each source word's, the most often linked first. A pair of `listed` lemmas needs one link."""
    is_linked = bitext.places != ABSENT
    if lines is not None:
        is_linked &= np.repeat(lines, np.diff(bitext.source.lines))
    links: dict[str, Counter[Reading]] = defaultdict(Counter)
    for (word, *_), linked, count in bitext.counted(is_linked):
        # That `Moose` is once `Alce` says nothing of `moose`, and the stage leaves it alone.
        if word.tags or not looks_like_name(word):
            links[word.word][linked] += count
    # The pair's `sentirse` is a rival of the `sentir` that the analyser reads in it.
    variants = defaultdict(list)
    for name, spelling in bitext.spellings.items():
        variants[spelling.lemma].append(split_word(name))

    for name, forms in links.items():
        total, offered = forms.total(), {each.word for each in bitext.candidates.get(name, ())}
        counts: Counter[str] = Counter()
        commonest: dict[str, Reading] = {}
        for reading, count in forms.most_common():
            counts[reading.word] += count
            commonest.setdefault(reading.word, reading)
        for other, count in counts.most_common():
            is_common = count >= min_links or count >= max(DOMINANT_SHARE * total, 2)
            is_listed = (cited(split_word(name)), cited(commonest[other])) in listed
            if count < MIN_SHARE_OF_LINKS * total or not (offered and (is_common or is_listed)):
                continue
            for target in [commonest[other], *variants.get(split_word(other).lemma, [])]:
                if target.word not in offered:
                    lemma = bitext.written_lemmas.get(target.word, target.lemma)
                    yield Proposal(Choice(name, target, lemma, other), count)
