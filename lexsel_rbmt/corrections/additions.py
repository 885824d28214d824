"""Shapes a maintainer's new translation like the pair's own entries, and tries it in the pair."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.corrections.locating import Located, fits
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.learned import Addition, Learned, Shape, Tags
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabularies
from lexsel_rbmt.pair.runner import FAILURE, PairRunner, stream_of
from lexsel_rbmt.selection.extension import candidate_of
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import (
    NOTHING,
    Reading,
    keep_candidate,
    own_tags,
    parse_reading,
    parse_units,
    split_unit,
    tag_text,
)

# The commonest shapes of entries are tried, in the commonest forms of the part of speech.
MAX_SHAPES, MAX_FORMS = 24, 12
_NOBODY = "*zzz"


class AdditionShaper:
    def __init__(self, model: Model, languages: Languages) -> None:
        self._model, self._languages = model, languages

    def addition(self, line: Located) -> Addition:
        """Raises InputError unless the pair generates the translation in the line's sentence."""
        place, written = line.correction.place, line.correction.signed[1]
        if not self._languages.pair:
            raise InputError(f"{place}: a new translation must be tried in a pair. Add --pair.")
        unit = line.units[line.positions[0]]
        ((source, *offered),) = parse_units([unit])
        drafts = [
            Learned(lemma, (shape,))
            for lemma in _spellings(written.removeprefix(NOTHING).partition("<")[0].strip())
            for shape in self._shapes(source, line.translation)
        ]
        drafts = [d for d, (ok,) in self._tried(line, drafts, [unit]) if ok]
        if not drafts:
            remedy = "Write its lemma as the target's dictionary has it, or add it there first."
            if not source.tags:
                remedy = (
                    "For an unknown word, write the lemma with all its tags, as in x<n><f><sg>."
                )
            raise InputError(
                f"{place}: {self._runner.mode.name} cannot generate {written!r} for {source.word}. "
                + remedy
            )
        units = self._forms(unit)
        draft, works = max(self._tried(line, drafts, units), key=lambda pair: sum(pair[1]))
        forms = {
            reading.tags: ok for (reading, *_), ok in zip(parse_units(units), works, strict=True)
        }
        listed = [target.word for left, target in self._entries if left.word == source.word]
        return Addition(
            word=source.word,
            offered=sorted({*listed, *(candidate.word for candidate in offered)}),
            contextual=self._contextual([unit, *units]),
            lemma=draft.lemma,
            shapes=_limited(draft, forms | {source.tags: True}),
        )

    @cached_property
    def _runner(self) -> PairRunner:
        return PairRunner(self._languages.mode(), Workers(1), tolerant=True)

    @cached_property
    def _entries(self) -> list[tuple[Reading, Reading]]:
        entries = read_bidix(self._runner.mode)
        return [(parse_reading(each.left), parse_reading(each.right)) for each in entries]

    def _shapes(self, source: Reading, wanted: Reading) -> list[Shape]:
        """Those of the entries that have this target first, and then the commonest."""
        if not (wanted.lemma and source.tags):
            return [Shape(source.tags, wanted.tags)] if wanted.tags or not wanted.lemma else []
        votes: Counter[Shape] = Counter()
        same, longest = set(), 1
        for left, right in self._entries:
            if not (left.tags and right.tags and left.tags == source.tags[: len(left.tags)]):
                continue
            shape = Shape(*own_tags(left, right))
            if left.word == source.word:
                longest = max(longest, len(shape.source))
            if set(wanted.tags) <= set(right.tags):
                votes[shape] += 1
                if fits(wanted, right):
                    same.add(shape)
        # A tag that the word's own entry consumes, such as <sint>, is not one to copy.
        ranked = sorted(votes, key=lambda s: (len(s.source) < longest, s not in same, -votes[s], s))
        return [*ranked[:MAX_SHAPES], Shape(source.tags[:longest], wanted.tags or source.tags[:1])]

    def _forms(self, unit: bytes) -> list[bytes]:
        """The word as the bidix translates it, in the forms that its part of speech mostly has."""
        text = (split_unit(unit) or [""])[0]
        tags, known = parse_reading(text).tags, Vocabularies.of(self._model).tags
        sequences = (parse_reading(known.string(n)).tags for n in range(FIRST_ID, len(known)))
        forms = [each for each in sequences if tags and each[:1] == tags[:1] and each != tags]
        asked = [f"^{text.partition('<')[0]}{tag_text(f)}$".encode() for f in forms[:MAX_FORMS]]
        return [unit, *pipeline.analyse([self._runner.mode.bidix()], asked)]

    def _tried(
        self, line: Located, drafts: Sequence[Learned], units: Sequence[bytes]
    ) -> list[tuple[Learned, list[bool]]]:
        """Whether each draft generates for each unit, when that stands in the line's sentence."""
        position = line.positions[0]
        around = [
            keep_candidate(r, 0) if len(r := split_unit(u) or []) > 2 else u for u in line.units
        ]
        streams = []
        for unit in units:
            source, *offered = split_unit(unit) or [""]
            texts = [
                candidate_of(r, d)[0] if d.tags_for(r.tags) is not None else None
                for d in drafts
                for r in [parse_reading(source)]
            ]
            for text in [*(offered or [_NOBODY])[:1], _NOBODY, *texts]:
                around[position] = f"^{source}/{_NOBODY if text is None else text}$".encode()
                streams.append(stream_of(around))
        marks = [text.count(FAILURE) for text in self._runner.finish(streams)]
        rows = [marks[n : n + len(drafts) + 2] for n in range(0, len(marks), len(drafts) + 2)]
        # The sentence may have marks whatever the word, as its own or an unknown one shows.
        return [(d, [row[n] <= min(row[:2]) for row in rows]) for n, d in enumerate(drafts, 2)]

    def _contextual(self, units: Sequence[bytes]) -> list[str]:
        """The rivals of whatever the pair's rules choose out of context."""
        nobody = f"^{_NOBODY}/{_NOBODY}$".encode()
        outputs = self._runner.apply_rules([stream_of([nobody, unit, nobody]) for unit in units])
        names = set()
        for (_, *offered), output in zip(parse_units(units), outputs, strict=True):
            kept = [each for unit in parse_units(scan(output).units[1:2]) for each in unit[1:]]
            names |= {each.word for each in offered if len(offered) > 1 and [each] != kept}
        return sorted(names)


def _spellings(lemma: str) -> list[str]:
    """A multiword may have a part that does not inflect, which follows a `#`."""
    gaps = [] if "#" in lemma else [match.start() for match in re.finditer(" ", lemma)]
    return [lemma, *(f"{lemma[:gap]}#{lemma[gap:]}" for gap in gaps)]


def _limited(draft: Learned, forms: dict[Tags, bool]) -> list[Shape]:
    """The draft's shape, with exceptions for the forms that it fails in."""
    entry = draft
    for tags, works in sorted(forms.items(), key=lambda item: len(item[0])):
        # The mere start of a form that works, such as a verb with no tense, is no form.
        if not works and any(ok and other[: len(tags)] == tags for other, ok in forms.items()):
            continue
        wanted = draft.tags_for(tags) if works else None
        # A word that is dropped leaves no inflection behind.
        wanted = () if wanted and not draft.lemma else wanted
        if entry.tags_for(tags) != wanted:
            others = (shape for shape in entry.shapes if shape.source != tags)
            entry = entry._replace(shapes=(*others, Shape(tags, wanted)))
    return list(entry.shapes)
