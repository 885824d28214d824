"""Suggests changes to a bidix from bitext, as data and as a .dix."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium import dix
from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.arrays import ABSENT, Ids
from lexsel_rbmt.edits.lexicons import Lexicons
from lexsel_rbmt.edits.meaning.checks import MeaningChecks
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.edits.proposal import Choice
from lexsel_rbmt.edits.propose.linked_words import linked_words
from lexsel_rbmt.edits.shape.analogy import analogy_of, is_same_kind
from lexsel_rbmt.examples.analysis.checks import check_text
from lexsel_rbmt.examples.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.examples.analysis.side import counts_of
from lexsel_rbmt.examples.linking import LinkedBitext, link_bitext
from lexsel_rbmt.examples.multiwords import with_multiwords
from lexsel_rbmt.export.entries.coverage import Coverage, Unused
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Shape
from lexsel_rbmt.stream.units import escape, parse_reading, split_word, tag_text
from lexsel_rbmt.stream.word_classes import CLOSED, PROPER_NOUN, class_of

# This many sentences are shown for each entry.
EXAMPLES = 2
# They are those whose length is nearest to this many words.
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
    entry: dix.NewEntry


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
        check_text(text, languages, corpus.force)
        workers.progress.say("Aligning")
        linked = link_bitext(text.source, text.target, None, workers, Cache(corpus.work))
        coverage = Coverage(text.source, text.target)
        contrasts = Contrasts(direction(languages.mode().name), Lexicons())
        missing = _missing(with_multiwords(linked), coverage, contrasts, min_count, sentences)
        return Suggestions(list(islice(missing, top)), coverage.unused(min_count)[:top], reverse)


def _missing(
    bitext: LinkedBitext,
    coverage: Coverage,
    contrasts: Contrasts,
    min_count: int,
    sentences: Sentences,
) -> Iterator[Missing]:
    """Yield the whole translations of content words that training would propose, the best first.

    No trial weeds these out, so only links between words that the bidix leaves unexplained count.
    """
    source, target = bitext.source, bitext.target
    is_unexplained = (bitext.places != ABSENT) & ~coverage.found & ~coverage.claimed[bitext.places]
    left_over = replace(bitext, places=np.where(is_unexplained, bitext.places, ABSENT))
    ours, theirs = [unit[0].word for unit in source.readings], [r.word for r in target.readings]
    unexplained = _by_word(ours, source.tokens[~coverage.found])
    unclaimed = _by_word(theirs, target.tokens[~coverage.claimed])
    support = {}
    meaning = MeaningChecks(bitext, contrasts)
    for choice, links in linked_words(left_over, min_links=min_count):
        word = split_word(choice.word)
        shares = links / unexplained[choice.word], links / unclaimed[choice.linked]
        is_content = class_of(word.tags) not in (CLOSED, PROPER_NOUN)
        if not (is_content and links >= min_count and min(shares) >= MIN_SHARE):
            continue
        # Only a trial could vet a translation with another part of speech.
        is_alike = is_same_kind(word, choice.target, bitext.candidates[choice.word])
        if is_alike and meaning.allows(choice):
            support[choice, links] = links * shares[0] * shares[1]

    positions, analogy = np.flatnonzero(is_unexplained), analogy_of(bitext)
    units, words = source.tokens[positions], target.tokens[bitext.places[positions]]
    for each, links in sorted(support, key=lambda each: -support[each]):
        is_source = np.array([word == each.word for word in ours])
        own = positions[is_source[units] & np.array([w == each.linked for w in theirs])[words]]
        (text, *_), (word, *offered) = source.parsed[np.bincount(source.tokens[own]).argmax()]
        lines = np.unique(source.lines.searchsorted(own, "right") - 1)
        misfit = np.abs(source.lines[lines + 1] - source.lines[lines] - EXAMPLE_WORDS)
        yield Missing(
            text,
            escape(each.lemma) + tag_text(each.target.tags),
            links,
            int(source.counts[is_source].sum()),
            list(dict.fromkeys(c.word for c in offered if not c.lemma.startswith("@"))),
            [sentences[n] for n in lines[misfit.argsort(kind="stable")[:EXAMPLES]]],
            _row(text, each, analogy.options(word.tags, each.target)),
        )


def _by_word(words: list[str], tokens: Ids) -> Counter[str]:
    counts: Counter[str] = Counter()
    for word, count in zip(words, counts_of(tokens, len(words)).tolist(), strict=True):
        counts[word] += count
    return counts


def _row(source: str, choice: Choice, shapes: list[Shape]) -> dix.NewEntry:
    """Take the likeliest shape whose tags the target text has too."""
    shape = min(shapes, key=lambda shape: not {*(shape.target or ())} <= {*choice.target.tags})
    # A capital at the start is the sentence's, and not the word's.
    left, right = (
        lemma.lower() if lemma[1:] == lemma[1:].lower() else lemma
        for lemma in (source.partition("<")[0], escape(choice.lemma))
    )
    return dix.NewEntry(left + tag_text(shape.source), right + tag_text(shape.target or ()))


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
