"""Tries whether a model reverses a word, or loses a negation, a name or a placeholder."""

import random
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import regex

from building.blind_sample import Change, changes_of
from building.corpora import bitext_files
from building.opposites import antonyms, opposites
from building.phrasebook import PHRASEBOOKS
from building.scoring import runner_of
from lexsel_rbmt.apertium.modes import direction, standards
from lexsel_rbmt.apertium.pair.model_fit import stored_placement
from lexsel_rbmt.apertium.pair.runner import unmarked
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.entries import Entries, has_entries
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabularies
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_units, split_word

CODE = "{@} ${@} $@ %(@)s <@> max_@ @_id --@ @.txt config.@ /usr/@ @() `@` '@' @=1 {{@}} #@"
# So many of a model's words are tried as names and as code, and as many of its lexicons'.
WORDS = 3000


class Line(NamedTuple):
    text: str
    # The lemmas that the dictionary offers, and that the stage keeps, by source lemma.
    offered: dict[str, set[str]]
    kept: dict[str, str]
    # As they go to transfer.
    stock: bytes
    ours: bytes


class Trial:
    """One pair with one model."""

    def __init__(self, pair: str, path: Path) -> None:
        self.source, self.target = direction(pair)
        self._runner, model = runner_of(pair), load_model(path)
        stage = Stage(model, stored_placement(model, self._runner.mode))
        self._stage = stage.in_whole(self._runner.mode)
        self._book = PHRASEBOOKS[self.source]
        strings = Vocabularies.of(model).words
        self.words = _lemmas(map(strings.string, range(FIRST_ID, len(strings))))
        learned = _lemmas(edit.word for edit in EditTable(model).select(Force.OFFER))
        rest = sorted(set(self.words) - set(learned))
        chance = random.Random(1)
        self.sample = [w for own in (learned, rest) for w in chance.sample(own, len(own))][:WORDS]
        if has_entries(model):
            listed = _lemmas(entry.word for entry in Entries(model).translated())
            self.sample += chance.sample(listed, min(WORDS, len(listed)))

    def lines(self, texts: Sequence[str]) -> list[Line]:
        offered = self._runner.streams(texts)
        stock = self._runner.apply_rules(offered)
        ours = self._stage.run(offered, self._runner.apply_rules).after_last
        return [
            Line(
                text,
                {bare_lemma(w): set(map(bare_lemma, own)) for w, *own in _units(before)},
                {bare_lemma(w): bare_lemma(own[0]) for w, *own in _units(after) if own},
                ruled,
                after,
            )
            for text, before, ruled, after in zip(texts, offered, stock, ours, strict=True)
        ]

    def finished(self, lines: Sequence[Line]) -> Iterator[tuple[str, str, str]]:
        """The source, the stock translation and ours, without marks."""
        stock = self._runner.finish([line.stock for line in lines])
        ours = self._runner.finish([line.ours for line in lines])
        for line, before, after in zip(lines, stock, ours, strict=True):
            yield line.text, unmarked(before), unmarked(after)

    def reversals(self) -> tuple[int, list[tuple[str, str, str]]]:
        """The lines tried, and those where a word gets a new translation that is its opposite's."""
        others = opposites(self.source, self.words)
        words = sorted({*others, *(word for own in others.values() for word in own)})
        suspects, frames = [], self._book.frames
        for frame in frames:
            texts = [frame.replace("@", word) for word in words]
            lines = dict(zip(words, self.lines(texts), strict=True))
            for word, own in others.items():
                if any(self._is_reversed(lines[word], lines[other]) for other in own):
                    suspects.append(lines[word])
        return len(others) * len(frames), list(self.finished(suspects))

    def _is_reversed(self, line: Line, opposite: Line) -> bool:
        theirs = opposite.offered.keys() - line.offered.keys()
        wrong = {each for word in theirs for each in opposite.offered[word]}
        wrong |= {opposite.kept[word] for word in theirs if word in opposite.kept}
        for word in line.kept.keys() - opposite.offered.keys():
            offered = line.offered.get(word, set())
            contrary = (antonyms(self.target).get(each, set()) for each in offered)
            if line.kept[word] in wrong.union(*contrary) - offered:
                return True
        return False

    def negations(self) -> tuple[int, list[tuple[str, str, str]]]:
        """The lines of FLORES that stock negates, and any where just one of the two does."""
        lines = list(self.finished(self.lines(self._flores())))
        negated = [list(map(self._negates, line[1:])) for line in lines]
        changed = [line for line, (a, b) in zip(lines, negated, strict=True) if a != b]
        return sum(stock for stock, _ in negated), changed

    def _negates(self, text: str) -> bool:
        return any(_has(text.casefold(), word) for word in PHRASEBOOKS[self.target].negations)

    def suspect_changes(self) -> list[Change]:
        """Those that may reverse a word or a negation. It takes a reader to tell."""
        reversing, negating = (
            [change for source, *texts in lines for change in changes_of(source, "", *texts)]
            for _, lines in (self.reversals(), self.negations())
        )
        return reversing + [x for x in negating if self._negates(x.stock) != self._negates(x.ours)]

    def losses(self, cases: Sequence[tuple[str, str]]) -> tuple[int, list[tuple[str, str, str]]]:
        """How many of these strings stock keeps in their lines, and the lines that lose theirs."""
        lines = self.finished(self.lines([text for _, text in cases]))
        kept = [
            (_has(line[2], wanted), line)
            for (wanted, _), line in zip(cases, lines, strict=True)
            if _has(line[1], wanted)
        ]
        return len(kept), [line for is_kept, line in kept if not is_kept]

    def names(self) -> list[tuple[str, str]]:
        """Any word may be a name within a sentence. As its first word, only real ones are tried."""
        # In a script without capitals, nothing tells a name from a word.
        *frames, at_start = self._book.name_frames
        words = [w for w in self.sample if w != w.upper()]
        cases = [(word.capitalize(), frame) for word in words for frame in frames]
        cases += [(word.upper(), frames[1]) for word in words]
        real = regex.findall(r"(?<=\p{Ll} )\p{Lu}\p{Ll}+\b", "\n".join(self._flores()))
        cases += [(name, at_start) for name in sorted(set(real))]
        return [(name, frame.replace("@", name)) for name, frame in cases]

    def _flores(self) -> list[str]:
        files = bitext_files("flores.dev", standards(self._runner.mode.name))
        return list(read_lines(files[0])) if files else []

    def code(self) -> list[tuple[str, str]]:
        frames, shapes, chance = self._book.frames, CODE.split(), random.Random(1)
        strings = [s.replace("@", word) for word in self.sample for s in chance.sample(shapes, 4)]
        return [(unmarked(each), chance.choice(frames).replace("@", each)) for each in strings]


def _units(stream: bytes) -> list[list[Reading]]:
    return parse_units(scan(stream).units)


def _lemmas(words: Iterable[str]) -> list[str]:
    return sorted({lemma for word in words if (lemma := bare_lemma(split_word(word))).isalpha()})


def _has(text: str, wanted: str) -> bool:
    # Unlike `re`, this counts a vowel sign as part of its word.
    return bool(regex.search(rf"(?<!\w){regex.escape(wanted)}(?!\w)", text))
