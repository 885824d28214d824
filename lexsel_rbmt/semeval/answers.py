"""Answers SemEval's cross-lingual WSD task with an open-vocabulary model."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from lexsel_rbmt.all_words.labeller import Labeller, Translation
from lexsel_rbmt.analysis.side import side_of
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.encoder.embedding import Occurrence
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.from_links import MAX_TRANSLATIONS
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.language_codes import short_code
from lexsel_rbmt.lexicons.wiktionary import read_wiktionary
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.scorers.encoder import Likeness, likeness
from lexsel_rbmt.selection.wording import occurrences
from lexsel_rbmt.semeval.scoring import OUT_OF
from lexsel_rbmt.semeval.task_files import Instance
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_units, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, NOUN, class_of

SOURCE_LANGUAGE = "en"
# Stands in for the head word during analysis, so that no multiword swallows it.
_PLACEHOLDER = "zzheadzz"
# In choosing the best answer, the dictionaries count for as much as this many examples.
DICTIONARY_WEIGHT_FOR_BEST = 10
# For the other four they count for more: their words are good guesses, but seldom the first.
DICTIONARY_WEIGHT_FOR_REST = 30
# An untagged word that is among this many of the commonest is taken for a function word.
FUNCTION_WORD_RANK = 40
# The probability of a translation that is no noun is multiplied by this. The gold has few such.
OTHER_CLASS_SHARE = 0.3


class Answerer:
    """Proposes translations for the task's head words, from a model and from dictionaries."""

    def __init__(
        self,
        labeller: Labeller,
        language: str,
        instances: Iterable[Instance],
        wiktionary: Iterable[StrPath] = (),
        encoding: str | None = None,
    ) -> None:
        codes = labeller.languages.codes() or (SOURCE_LANGUAGE, language)
        if short_code(codes[1]) != short_code(language):
            raise UsageError(f"the model translates into {codes[1]}, not {language}. Check --lang.")
        self._labeller = labeller
        self._strings = labeller.decoder.vocabularies
        self._arrays = labeller.decoder.model.arrays
        self._analyse = labeller.languages.source_analyser()
        self._wiktionary: dict[str, Counter[str]] = defaultdict(Counter)
        words = {item_lemma(instance.item) for instance in instances}
        lemmas = {bare_lemma(split_word(label)) for label in self._strings.labels.strings()}
        for sense in (
            s for path in wiktionary for s in read_wiktionary(path, codes, lemmas, encoding, words)
        ):
            if sense.pos == "n" and sense.source:
                self._wiktionary[sense.source].update(sense.translations)
            elif sense.pos == "n":
                for word in short_glosses(sense.gloss):
                    self._wiktionary[word].update(sense.translations)

    def answer(self, instances: Sequence[Instance]) -> list[list[str]]:
        """Five distinct lemmas for each instance of one word, the likeliest first."""
        lemma = item_lemma(instances[0].item)
        units, word = self._head_units(lemma, instances)
        side = side_of(self._analyse([f"{i.before} {_PLACEHOLDER} {i.after}" for i in instances]))
        is_head = np.array([bare_lemma(u[0]) == _PLACEHOLDER for u in side.readings])
        heads = np.flatnonzero(is_head[side.tokens])
        heads = heads[heads.searchsorted(side.lines[:-1])]
        side.tokens[heads] = len(side.units) + np.arange(len(units))
        side = replace(side, units=side.units + units)
        raw = [f"{i.before} {i.head} {i.after}" for i in instances]
        found = self._labeller.label(side, MAX_TRANSLATIONS, True, raw)
        contexts = occurrences(self._labeller.text(side, True, raw), heads)

        listed = self._in_context(self._dictionary(lemma), list(contexts))
        count, answers = self._examples(word), []
        for head, fitting in zip(heads.tolist(), listed, strict=True):
            best, rest = (
                self._ranked(found[head], fitting, count / (count + weight))
                for weight in (DICTIONARY_WEIGHT_FOR_BEST, DICTIONARY_WEIGHT_FOR_REST)
            )
            answers.append(list(dict.fromkeys([*best[:1], *rest, *self._common_nouns]))[:OUT_OF])
        return answers

    def _ranked(
        self, found: list[Translation], listed: dict[str, float], trust: float
    ) -> list[str]:
        """Answers, the best first. The model has the weight `trust`, and dictionaries the rest."""
        scores = defaultdict(float, {a: (1 - trust) * share for a, share in listed.items()})
        for words, probability in found:
            if answer := self._spelling(words):
                is_noun = any(class_of(w.tags) == NOUN or not w.tags for w in words)
                scores[answer] += trust * (probability or 0) * (1 if is_noun else OTHER_CLASS_SHARE)
        folded = _fold_endings(scores)
        return sorted(folded, key=folded.__getitem__, reverse=True)

    def _in_context(
        self, listed: dict[str, float], contexts: list[Occurrence]
    ) -> list[dict[str, float]]:
        """The shares of the listed translations, moved by likeness if the method has it."""
        scorers = self._labeller.decoder.mix.scorers
        scorer = next((each for each in scorers if isinstance(each, Likeness)), None)
        if not (scorer and listed):
            return [listed] * len(contexts)
        words = [each for each in contexts for _ in listed]
        scores = likeness(scorer.embedder, words, list(listed) * len(contexts))
        shares = np.exp(scores.reshape(len(contexts), -1)) * list(listed.values())
        return [dict(zip(listed, row / row.sum(), strict=True)) for row in shares]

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

    def _dictionary(self, lemma: str) -> dict[str, float]:
        """Listed translations, weighed by how often they are listed and by how common they are."""
        listed = Counter(self._wiktionary.get(lemma, {}))
        if self._labeller.languages.pair:
            unit = f"^{pipeline.escape(lemma)}<n><sg>$".encode()
            (line,) = pipeline.analyse([self._labeller.languages.mode().bidix()], [unit])
            candidates = parse_units(side_of([line]).units)[0][1:]
            listed.update(bare_lemma(c) for c in candidates if c.lemma[:1] not in "@*")
        counts, label_id = self._arrays["frequency.targets"], self._strings.labels.id
        weights = {
            answer: times
            * float(np.log(2 + counts[label_id(f"{answer}<n>")] + counts[label_id(answer)]))
            for answer, times in listed.items()
            if _is_writable(answer)
        }
        return {answer: weight / sum(weights.values()) for answer, weight in weights.items()}

    def _spelling(self, words: Sequence[Reading]) -> str | None:
        """A label as the gold spells it: lemmas, with function words only inside a phrase."""
        content = [
            place
            for place, word in enumerate(words)
            if class_of(word.tags) != CLOSED
            and (word.tags or self._strings.labels.id(word.word) > FUNCTION_WORD_RANK)
        ]
        answer = " ".join(map(bare_lemma, words[content[0] : content[-1] + 1])) if content else ""
        return answer if _is_writable(answer) else None

    @cached_property
    def _common_nouns(self) -> list[str]:
        """Answers to fill up with, where the corpus and the dictionaries give fewer than five."""
        labels = map(self._labeller.words_of, range(FIRST_ID, min(len(self._strings.labels), 500)))
        ranked = sorted(labels, key=lambda words: not words or class_of(words[0].tags) != NOUN)
        return [answer for words in ranked if (answer := self._spelling(words))]


def item_lemma(item: str) -> str:
    """The lemma in the name of an item: `coach` for `coach.n`."""
    return item.rsplit(".", 1)[0]


def short_glosses(gloss: str) -> list[str]:
    """The source words in a target word's gloss, such as "game, match (in sport)"."""
    return [part.strip() for part in re.split("[,;]", re.sub(r"\(.*?\)", "", gloss.casefold()))]


def _is_writable(answer: str) -> bool:
    return any(map(str.isalpha, answer)) and not set(answer) & set(";:")


def _fold_endings(scores: dict[str, float]) -> dict[str, float]:
    """Adds the score of `cepas` to that of `cepa`. Analysers leave unknown words inflected."""
    folded: dict[str, float] = defaultdict(float)
    for answer, score in scores.items():
        stems = (answer.removesuffix(ending) for ending in ("es", "s"))
        folded[next((s for s in stems if s != answer and s in scores), answer)] += score
    return folded
