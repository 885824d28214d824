"""Suggests changes to a bidix from bitext, as data and as a .dix."""

import json
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import NamedTuple

from lexsel_rbmt.alignment.links import LIKELY
from lexsel_rbmt.analysis.checks import warn_of_bad_text
from lexsel_rbmt.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.analysis.sentences import Sentences
from lexsel_rbmt.apertium import dix
from lexsel_rbmt.apertium.markup import serialise
from lexsel_rbmt.dictionary.coverage import Coverage, Missing, Unused
from lexsel_rbmt.dictionary.fragments import find_fragments
from lexsel_rbmt.dictionary.multiwords import with_multiwords
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.units import parse_reading


class Suggestions(NamedTuple):
    missing: list[Missing]
    unused: list[Unused]
    # Whether the source language is on the right side of the bidix.
    reverse: bool

    def as_json(self) -> str:
        missing = [each._asdict() | {"entry": self._entry(each)} for each in self.missing]
        whole = {"missing": missing, "unused": [each._asdict() for each in self.unused]}
        return json.dumps(whole, ensure_ascii=False) + "\n"

    def as_dix(self) -> str:
        document = dix.Document(self.reverse)
        for each in self.missing:
            document.comment(*_notes(each))
            document.entry(each.source, each.target)
        heading = f"Candidates that the corpus never uses: {len(self.unused):,}"
        document.comment(heading, *map(_unused_note, self.unused))
        return document.text()

    def _entry(self, missing: Missing) -> str:
        return serialise(dix.entry(missing.source, missing.target, self.reverse))


def suggest(
    corpus: Corpus,
    languages: Languages,
    workers: Workers,
    min_count: int,
    top: int,
    source_side: str | None = None,
) -> Suggestions:
    """`source_side` is "left" or "right". By default the pair's name tells."""
    reverse = source_side == "right" if source_side else dix.has_source_on_right(languages.mode())
    with TemporaryFile() as spool:
        sentences = Sentences(spool)
        text = analyse_bitext(corpus, languages, workers, keep=sentences.add)
        warn_of_bad_text(text, languages)
        workers.progress.say("Aligning")
        target = link_bitext(text.source, text.target, None, workers, Cache(corpus.work))
        whole = with_multiwords(target)
        fragments = find_fragments(whole).doubtful
        coverage, links = Coverage(text.source, text.target), target.links.at_least(LIKELY)
        ranked = [
            (support, each)
            for support, each in coverage.missing(links, min_count, sentences)
            if (parse_reading(each.source).word, parse_reading(each.target).word) not in fragments
        ]
    ranked.sort(key=lambda pair: -pair[0])
    return Suggestions(
        [each for _, each in ranked[:top]], coverage.unused(min_count)[:top], reverse
    )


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
