"""What a bidix explains of a bitext, and which of its candidates the bitext never uses."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.matching import Matcher
from lexsel_rbmt.examples.target_text import read_target


class Unused(NamedTuple):
    """A candidate that is in no translation of the lines that offer it."""

    source: str
    candidate: str
    occurrences: int
    # The other candidates, with how many translations have each.
    used: dict[str, int]


class Coverage:
    """A comparison of each line's candidates with the words of its translation."""

    def __init__(self, source: Side, target: Side) -> None:
        self._source, offered = source, [unit[1:] for unit in source.readings]
        matcher = Matcher(source, offered, read_target(target, [c for own in offered for c in own]))
        self._starts, self._uses = matcher.offsets, np.zeros(len(matcher.candidates), np.int64)
        # Per source token: whether one of its candidates is in the translation.
        self.found = np.zeros(len(source.tokens), bool)
        # Per target token: whether some word of the sentence offers it.
        self.claimed = np.zeros(len(target.tokens), bool)
        for matches in matcher:
            np.add.at(self._uses, matches.candidates[matches.present], 1)
            self.found[matches.positions[matches.owners[matches.present]]] = True
            self.claimed[matches.claimed()] = True

    def unused(self, min_count: int) -> list[Unused]:
        """Return those whose rivals are in at least `min_count` translations, commonest first."""
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        offers: Counter[tuple[str, str]] = Counter()
        rows = zip(self._source.readings, self._starts, self._source.counts.tolist(), strict=False)
        for (word, *candidates), start, count in rows:
            own = {c.word: int(self._uses[start + n]) for n, c in enumerate(candidates) if c.lemma}
            uses[word.word].update(own)
            offers.update({(word.word, name): count for name in own if len(own) > 1})
        unused = [
            Unused(word, name, count, dict((+uses[word]).most_common()))
            for (word, name), count in offers.items()
            if not uses[word][name] and min(count, uses[word].total()) >= min_count
        ]
        return sorted(unused, key=lambda each: (-each.occurrences, each.source, each.candidate))
