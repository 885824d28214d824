"""Answers SemEval's cross-lingual WSD task with an open-vocabulary model."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import nlargest

import numpy as np

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.all_words.labeller import Labeller, Translation
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.from_links import MAX_TRANSLATIONS
from lexsel_rbmt.language_codes import short_code
from lexsel_rbmt.research.semeval.ranking import WEIGHTS, Evidence
from lexsel_rbmt.research.semeval.scoring import OUT_OF
from lexsel_rbmt.research.semeval.senses import Dictionaries, WordSenses, bidix_senses
from lexsel_rbmt.research.semeval.spelling import Speller, singulars
from lexsel_rbmt.research.semeval.synonyms import Synonyms
from lexsel_rbmt.research.semeval.task_files import Instance
from lexsel_rbmt.stage.encoder.embedding import Occurrence
from lexsel_rbmt.stage.scorers.encoder import Encoder, Likeness, likeness
from lexsel_rbmt.stage.search.wording import occurrences
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_units

SOURCE_LANGUAGE = "en"
# Stands in for the head word during analysis, so that no multiword swallows it.
_PLACEHOLDER = "zzheadzz"
# With this many examples of a word, the trust in the model is a half.
HALF_TRUST = 20
# In the answers whose synonyms are sought, the model has at most this share.
MODEL_SHARE = 0.7
# This many of the likeliest synonyms are considered.
MAX_SYNONYMS = 30

Shares = Mapping[str, float]


class Answerer:
    """Proposes translations for the task's head words, from a model and from dictionaries."""

    def __init__(
        self,
        labeller: Labeller,
        language: str,
        instances: Iterable[Instance],
        dictionaries: Dictionaries,
    ) -> None:
        codes = labeller.languages.codes() or (SOURCE_LANGUAGE, language)
        if short_code(codes[1]) != short_code(language):
            raise UsageError(f"the model translates into {codes[1]}, not {language}. Check --lang.")
        self._labeller = labeller
        self._strings = labeller.decoder.vocabularies
        self._arrays = labeller.decoder.model.arrays
        self._analyse = labeller.languages.source_analyser()
        self._spell = Speller(labeller)
        self._synonyms = Synonyms(labeller, self._spell)
        words = sorted({item_lemma(instance.item) for instance in instances})
        self._listed = dictionaries.senses(words, codes, self._spell.counts)
        if labeller.languages.pair:
            self._listed["bidix"] = bidix_senses(labeller.languages.mode(), words)
        scorers = labeller.decoder.mix.scorers
        self._embedders = {
            type(s): s.embedder for s in scorers if isinstance(s, Encoder | Likeness)
        }

    def answer(self, instances: Sequence[Instance]) -> list[list[str]]:
        """Five distinct lemmas for each instance of one word, the likeliest first."""
        ranked = map(WEIGHTS.ranked, self.evidence(instances))
        return [list(dict.fromkeys(own + self._spell.common_nouns))[:OUT_OF] for own in ranked]

    def evidence(self, instances: Sequence[Instance]) -> Iterator[Evidence]:
        """For each instance of one word."""
        lemma = item_lemma(instances[0].item)
        units, word = self._head_units(lemma, instances)
        found, contexts = self._labelled(instances, units)
        trust = (count := self._examples(word)) / (count + HALF_TRUST)
        senses = WordSenses(lemma, self._listed, self._spell.commonness)
        usual = senses.shares()
        embedder = self._embedders.get(Encoder) or self._embedders.get(Likeness)
        by_gloss = senses.by_gloss(embedder, contexts)
        for translations, context, scores in zip(found, contexts, by_gloss, strict=True):
            nouns, others = self._spelt(translations, trust)
            listed = senses.shares(scores + senses.by_model(_blended(nouns, usual, trust)))
            synonyms = self._synonyms(_blended(nouns, listed, MODEL_SHARE * trust), lemma)
            synonyms = dict(nlargest(MAX_SYNONYMS, synonyms.items(), lambda pair: pair[1]))
            for_rare = {answer: (1 - trust) * share for answer, share in listed.items()}
            answers, table = _tabled(nouns, others, listed, for_rare, synonyms)
            logs = list(map(self._spell.commonness, answers)), self._likeness(context, answers)
            yield Evidence(answers, table.T, np.column_stack(logs))

    def _labelled(
        self, instances: Sequence[Instance], units: list[bytes]
    ) -> tuple[list[list[Translation]], list[Occurrence]]:
        """The model's translations of each head word, and the word as an encoder reads it."""
        side = side_of(self._analyse([f"{i.before} {_PLACEHOLDER} {i.after}" for i in instances]))
        is_head = np.array([bare_lemma(u[0]) == _PLACEHOLDER for u in side.readings])
        heads = np.flatnonzero(is_head[side.tokens])
        heads = heads[heads.searchsorted(side.lines[:-1])]
        side.tokens[heads] = len(side.units) + np.arange(len(units))
        side = replace(side, units=side.units + units)
        raw = [f"{i.before} {i.head} {i.after}" for i in instances]
        found = self._labeller.label(side, MAX_TRANSLATIONS, True, raw)
        contexts = occurrences(self._labeller.text(side, True, raw), heads)
        return [found[head] for head in heads.tolist()], list(contexts)

    def _spelt(self, translations: list[Translation], trust: float) -> tuple[Shares, Shares]:
        """The answers that have a noun, and the others, each with its probability times `trust`."""
        nouns, others = defaultdict[str, float](float), defaultdict[str, float](float)
        for words, probability in translations:
            answer, has_noun = self._spell(words)
            if answer:
                (nouns if has_noun else others)[answer] += trust * (probability or 0)
        return nouns, others

    def _likeness(self, context: Occurrence, answers: list[str]) -> Array:
        if not (answers and (embedder := self._embedders.get(Likeness))):
            return np.zeros(len(answers))
        return likeness(embedder, [context] * len(answers), answers)

    def _head_units(self, lemma: str, instances: Sequence[Instance]) -> tuple[list[bytes], int]:
        """A unit for each instance's head word, and the word's id in the model.

        It is a noun, whatever a tagger would say, unless the model has no examples of that noun.
        """
        noun = self._strings.words.id(Reading(lemma, ("n",)).word)
        if self._examples(noun):
            numbers = ["sg" if i.head.casefold() == lemma.casefold() else "pl" for i in instances]
            cased = [i.head[:1] + lemma[1:] if i.head[:1].isupper() else lemma for i in instances]
            names = zip(map(pipeline.escape, cased), numbers, strict=True)
            return [f"^{name}<n><{number}>$".encode() for name, number in names], noun
        unit = (side_of(self._analyse([lemma])).units or [b"^$"])[0]
        return [unit] * len(instances), self._strings.words.id(parse_units([unit])[0][0].word)

    def _examples(self, word: int) -> float:
        """How many examples of the word the model was trained on."""
        keys, counts = (self._arrays[f"frequency.pairs.{name}"] for name in ("keys", "counts"))
        # A word with one translation has no counts.
        known = np.diff(self._labeller.phrase_table["offsets"][word : word + 2]).sum()
        return float(max(counts[keys >> 32 == word].sum(), known))


def item_lemma(item: str) -> str:
    """The lemma in the name of an item: `coach` for `coach.n`."""
    return item.rsplit(".", 1)[0]


def _blended(model: Shares, listed: Shares, share: float) -> Shares:
    """Probabilities, of which the model's answers have `share` and the listed ones the rest."""
    blend: dict[str, float] = defaultdict(float)
    for own, weight in [(model, share), (listed, 1 - share)]:
        total = sum(own.values()) or 1
        for answer, value in own.items():
            blend[answer] += weight * value / total
    return blend


def _tabled(*sources: Shares) -> tuple[list[str], Array]:
    """All the answers, and a row of their values for each source."""
    singular = singulars(answer for source in sources for answer in source)
    places = {answer: place for place, answer in enumerate(dict.fromkeys(singular.values()))}
    table = np.zeros((len(sources), len(places)))
    for row, source in zip(table, sources, strict=True):
        for answer, value in source.items():
            row[places[singular[answer]]] += value
    return list(places), table
