"""Suggests changes to a bidix from bitext, as data and as a .dix."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.analysis.checks import warn_of_bad_text
from lexsel_rbmt.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.analysis.sentences import Sentences
from lexsel_rbmt.apertium import dix
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.dictionary.fragments.finder import find_fragments
from lexsel_rbmt.dictionary.multiwords import with_multiwords
from lexsel_rbmt.dictionary.proposals import Proposal, Proposer
from lexsel_rbmt.dictionary.shapes import shaper_of
from lexsel_rbmt.dictionary.unused import Unused, unused_candidates
from lexsel_rbmt.examples.linking import LinkedBitext, link_bitext
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.units import bare_lemma, escape, parse_reading, split_word, tag_text
from lexsel_rbmt.stream.word_classes import CLOSED, PROPER_NOUN, class_of

# So many sentences are shown for each entry.
EXAMPLES = 2
# They are those whose length is nearest to so many words.
EXAMPLE_WORDS = 12
# An entry must account for this share of each word's occurrences that the bidix does not explain.
MIN_SHARE = 0.1


class Missing(NamedTuple):
    """A translation that the bitext has and the bidix lacks."""

    # As the streams most often have them.
    source: str
    target: str
    # How often the two are linked, and how often the source word occurs.
    count: int  # type: ignore[assignment]
    occurrences: int
    offered: list[str]
    # Sentences with their translations.
    examples: list[tuple[str, str]]
    entry: dix.Row


class Suggestions(NamedTuple):
    """What a bitext says should be added to a bidix, and what could go."""

    missing: list[Missing]
    unused: list[Unused]
    # Whether the source language is on the right side of the bidix.
    reverse: bool

    def as_json(self) -> str:
        missing = [m._asdict() | {"entry": m.entry.text(self.reverse)} for m in self.missing]
        whole = {"missing": missing, "unused": [each._asdict() for each in self.unused]}
        return json.dumps(whole, ensure_ascii=False) + "\n"

    def as_dix(self) -> str:
        document = dix.Document(self.reverse, "suggested")
        for each in self.missing:
            document.comment(*_notes(each))
            document.add(each.entry)
        heading = f"Candidates that the corpus never uses: {len(self.unused):,}"
        document.comment(heading, *map(_unused_note, self.unused))
        return document.text()


def suggest(
    corpus: Corpus,
    languages: Languages,
    workers: Workers,
    min_count: int,
    top: int,
    source_side: str | None = None,
) -> Suggestions:
    """`source_side` is "left" or "right". By default the pair's name tells."""
    reverse = dix.has_source_on_right(languages.mode(), source_side)
    with TemporaryFile() as spool:
        sentences = Sentences(spool)
        text = analyse_bitext(corpus, languages, workers, keep=sentences.add)
        warn_of_bad_text(text, languages)
        workers.progress.say("Aligning")
        linked = link_bitext(text.source, text.target, None, workers, Cache(corpus.work))
        missing = list(islice(_missing(with_multiwords(linked), min_count, sentences), top))
    return Suggestions(
        missing, unused_candidates(text.source, text.target, min_count)[:top], reverse
    )


def _missing(bitext: LinkedBitext, min_count: int, sentences: Sentences) -> Iterator[Missing]:
    """Yield the whole translations of content words that training would propose, the best first."""
    source, target, shaper = bitext.source, bitext.target, shaper_of(bitext)
    ours = np.array([unit[0].word for unit in source.readings], object)
    theirs = np.array([reading.word for reading in target.readings], object)
    positions = np.flatnonzero(bitext.places != ABSENT)
    units, words = source.tokens[positions], target.tokens[bitext.places[positions]]
    for each in _ranked(bitext, min_count):
        is_own = ours == each.source
        own = positions[is_own[units] & (theirs == each.linked)[words]]
        (text, *_), (word, *offered) = source.parsed[np.bincount(source.tokens[own]).argmax()]
        lines = np.unique(source.lines.searchsorted(own, "right") - 1)
        misfit = np.abs(source.lines[lines + 1] - source.lines[lines] - EXAMPLE_WORDS)
        shape, lemma = shaper.options(word.tags, each.target)[0], text.partition("<")[0]
        # A capital at the start is the sentence's, and not the word's.
        lemma = lemma.lower() if lemma[1:] == lemma[1:].lower() else lemma
        yield Missing(
            text,
            escape(each.lemma) + tag_text(each.target.tags),
            each.links,
            int(source.counts[is_own].sum()),
            list(dict.fromkeys(c.word for c in offered if not c.lemma.startswith("@"))),
            [sentences[n] for n in lines[misfit.argsort(kind="stable")[:EXAMPLES]]],
            dix.Row(
                lemma + tag_text(shape.source), escape(each.lemma) + tag_text(shape.target or ())
            ),
        )


def _ranked(bitext: LinkedBitext, min_count: int) -> list[Proposal]:
    """Rank proposals by their links, and by how little else explains their two words."""
    ours: Counter[str] = Counter()
    theirs: Counter[str] = Counter()
    for unit, count in zip(bitext.source.readings, bitext.source.counts.tolist(), strict=True):
        ours[unit[0].word] += count
    for reading, count in bitext.target.counted():
        theirs[reading.word] += count
    for (word, *offered), reading, count in bitext.counted(bitext.places != ABSENT):
        if bare_lemma(reading) in map(bare_lemma, offered):
            ours[word.word] -= count
            theirs[reading.word] -= count
    fragments, support = find_fragments(bitext).doubtful, {}
    for each in Proposer(bitext, min_links=min_count).proposals():
        shares = each.links / max(ours[each.source], 1), each.links / max(theirs[each.linked], 1)
        is_content = class_of(split_word(each.source).tags) not in (CLOSED, PROPER_NOUN)
        is_whole = (each.source, each.linked) not in fragments
        if is_content and is_whole and each.links >= min_count and min(shares) >= MIN_SHARE:
            support[each] = each.links * shares[0] * shares[1]
    return sorted(support, key=lambda each: -support[each])


def _notes(missing: Missing) -> Iterator[str]:
    source, target = parse_reading(missing.source).word, parse_reading(missing.target).word
    yield (
        f"{source} -> {target}: {missing.count:,} of {missing.occurrences:,} times. "
        f"The bidix has {', '.join(missing.offered) or 'nothing'}."
    )
    for sentence, translation in missing.examples:
        yield from (f"  {sentence}", f"  = {translation}")


def _unused_note(unused: Unused) -> str:
    used = ", ".join(f"{name} {count:,}" for name, count in unused.used.items())
    return f"{unused.source} -> {unused.candidate}: 0 of {unused.occurrences:,} times; {used}"
