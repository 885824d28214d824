"""Finds the faults of forms that the corpus lacks, such as a plural that the generator has not."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.edits.probing.probes import Probe, Prober
from lexsel_rbmt.model.edits import Edit, Tags, forbidding
from lexsel_rbmt.stage.matching.offers import Offers, read_unit
from lexsel_rbmt.stream.units import entry_of, form_of, labels, tag_text

# This many more forms of a word are tried, the likeliest first.
MAX_UNSEEN_FORMS = 12
# A form is likely if this share of the words that inflect like this one have it.
MIN_FORM_SHARE = 0.02


def unseen_faults(prober: Prober, rivals: Mapping[str, set[str]], offers: Offers) -> set[Edit]:
    """`rivals` are each word's labels that may take its default's place.

    A form is tried where the corpus has the same form of another word.
    """
    side, units = prober.side, prober.units_by_word
    seen = {word: {side.readings[n][0].tags for n in own} for word, own in units.items()}
    # The rarest word is the least likely to have transfer rules of its own.
    stand_ins = {side.readings[n][0].tags: n for n in prober.commonest_first()}
    asked = [
        (side.parsed[units[word][0]].texts[0], tags)
        for word, tags in _likely_forms(seen, sorted(rivals.keys() & seen.keys()))
    ]
    streams = [f"^{text.partition('<')[0]}{tag_text(tags)}$".encode() for text, tags in asked]
    answers = pipeline.analyse([prober.runner.mode.bidix()], streams)
    probes, faults = [], []
    for (_, tags), answer in zip(asked, answers, strict=True):
        texts, readings = read_unit(answer, offers)
        for text, reading, label in zip(texts[1:], readings[1:], labels(readings[1:]), strict=True):
            if len(readings) > 2 and label in rivals.get(word := readings[0].word, ()):
                probes.append(Probe(stand_ins[tags], text))
                faults.append(forbidding(word, entry_of(readings[0], reading), form_of(reading)))
    return {f for f, works in zip(faults, prober.generates(probes), strict=True) if not works}


def _likely_forms(
    seen: Mapping[str, set[Tags]], words: Sequence[str]
) -> Iterator[tuple[str, Tags]]:
    """For each of these words, the forms that other words have beside its own."""
    together: dict[Tags, Counter[Tags]] = defaultdict(Counter)
    for forms in seen.values():
        for one, other in product(forms, forms):
            together[one][other] += 1
    for word in words:
        counts = sum((together[tags] for tags in seen[word]), Counter[Tags]())
        least = MIN_FORM_SHARE * sum(together[tags][tags] for tags in seen[word])
        likely = sorted(
            (-count, tags)
            for tags, count in counts.items()
            if count >= least and tags not in seen[word]
        )
        yield from ((word, tags) for _, tags in likely[:MAX_UNSEEN_FORMS])
