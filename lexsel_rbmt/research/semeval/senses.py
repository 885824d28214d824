"""What dictionaries list for a head word, sense by sense, and which senses fit a context."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.arrays import Array, numbered, row_sums
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.readers.lexicons.wiktionary import Sense, read_wiktionary
from lexsel_rbmt.readers.lexicons.wordnet import noun_senses, read_wordnet
from lexsel_rbmt.research.semeval.spelling import is_writable
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.stream.units import bare_lemma, parse_units

# A sense's log probability grows by this much times the cosine of its gloss and the context.
GLOSS_WEIGHT = 20
# It also grows by this much times the log of the model's probability for its translations.
MODEL_WEIGHT = 0.5
# Added to that probability, since the corpus may lack the sense altogether.
UNSEEN_SENSE = 0.1
# The encoder reads this many tokens of a gloss.
GLOSS_TOKENS = 40
_TOKEN = re.compile(r"[\w'-]+|\S")


class Dictionaries(NamedTuple):
    """The files that the user has named."""

    wiktionary: Sequence[StrPath] = ()
    # WordNet's folder, and the target language's tab file.
    wordnet: Sequence[StrPath] = ()
    encoding: str | None = None

    def senses(
        self, words: Collection[str], codes: tuple[str, str], known: Collection[str]
    ) -> dict[str, list[Sense]]:
        """By kind of dictionary, the senses of these nouns. `known` are the target's lemmas."""
        found: dict[str, list[Sense]] = defaultdict(list)
        for path in self.wiktionary:
            for sense in read_wiktionary(path, codes, known, self.encoding, words):
                if sense.pos == "n":
                    kind = "Wiktionary" if sense.source else "Wiktionary's glosses"
                    heads = [sense.source] if sense.source else _short_glosses(sense.gloss)
                    found[kind] += [sense._replace(source=w) for w in heads if w in words]
        if self.wordnet:
            folder, tab = self.wordnet
            found["WordNet"] += noun_senses(folder, read_wordnet(folder, tab, self.encoding), words)
        return found


def bidix_senses(mode: Mode, words: Sequence[str]) -> list[Sense]:
    """A bidix has no senses, so each noun gets one with all its candidates."""
    lines = pipeline.analyse(
        [mode.bidix()], [f"^{pipeline.escape(w)}<n><sg>$".encode() for w in words]
    )
    units = (parse_units(side_of([line]).units)[0] for line in lines)
    return [
        Sense(word, "n", "", tuple(bare_lemma(c) for c in unit[1:] if c.lemma[:1] not in "@*"))
        for word, unit in zip(words, units, strict=True)
    ]


class WordSenses:
    """One head word's senses. Those of each kind of dictionary have a probability of 1 in all."""

    def __init__(
        self, word: str, listed: Mapping[str, Iterable[Sense]], commonness: Callable[[str], float]
    ) -> None:
        self._word = word
        kept = [
            (kind, sense.gloss, answers)
            for kind, senses in listed.items()
            for sense in senses
            if sense.source == word and (answers := [*filter(is_writable, sense.translations)])
        ]
        self._kinds = numbered([(kind for kind, _, _ in kept)])[1]
        self._glosses = [gloss for _, gloss, _ in kept]
        self.answers, columns, starts = numbered(answers for _, _, answers in kept)
        # A row for each sense. A common word is a likelier answer, and its sense a likelier sense.
        weights = np.zeros((len(kept), len(self.answers)))
        rows = np.repeat(np.arange(len(kept)), np.diff(starts))
        weights[rows, columns] = np.array(list(map(commonness, self.answers)))[columns]
        self._priors = weights.max(axis=1, initial=0)
        self._shares = weights / weights.sum(axis=1, keepdims=True)

    def shares(self, scores: Array | float = 0) -> dict[str, float]:
        """Each answer's share, summed over the dictionaries. `scores` move the senses' priors."""
        weights = self._priors * np.exp(scores)
        weights /= row_sums(weights, self._kinds)[self._kinds]
        return dict(zip(self.answers, (weights @ self._shares).tolist(), strict=True))

    def by_model(self, probabilities: Mapping[str, float]) -> Array:
        """Each sense's score, from the probabilities of its translations."""
        masses = (self._shares > 0) @ np.array([probabilities.get(a, 0) for a in self.answers])
        scores: Array = MODEL_WEIGHT * np.log(UNSEEN_SENSE + masses)
        return scores

    def by_gloss(self, embedder: Embedder | None, contexts: Sequence[Occurrence]) -> Array:
        """For each context, each sense's score: how like the word is there and before its gloss."""
        if not embedder:
            return np.zeros((len(contexts), len(self._glosses)))
        tokens = (_TOKEN.findall(gloss)[:GLOSS_TOKENS] for gloss in self._glosses)
        glosses = [Occurrence((self._word, ":", *own), 0) for own in tokens]
        scores: Array = GLOSS_WEIGHT * embedder(contexts).astype(float) @ embedder(glosses).T
        return scores


def _short_glosses(gloss: str) -> list[str]:
    """The source words in a target word's gloss, such as "game, match (in sport)"."""
    return [part.strip() for part in re.split("[,;]", re.sub(r"\(.*?\)", "", gloss.casefold()))]
