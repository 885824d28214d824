"""Judges a translation by its source alone, with a multilingual encoder (Feng et al. 2022).

Each word of the translation is scored by the source's word that it is most like, as in BERTScore's
precision (Zhang et al. 2020). That needs no reference, and sees a wrong sense where chrF is blind.
Whole words are compared. Their pieces would count against any word that the tokeniser cuts up, and
make *teclas* a better translation of *keys* than *llaves*.
"""

import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import unmarked
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.jobs.cache import ValueStore
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.package_data import language_facts
from lexsel_rbmt.stage.encoder.weights import Pretrained, folder_of

if TYPE_CHECKING:
    from lexsel_rbmt.stage.encoder.network import Network

# These two were chosen for LaBSE, on model-labelled changes to the PUD treebanks' sentences.
# One unit of similarity is worth this many of the reference's character n-grams.
JUDGE_WEIGHT = 100.0
# The similarity that an untranslated word is given, since it would be most like itself. Right
# translations mostly have 0.65 to 0.9, and wrong ones less than 0.6.
UNTRANSLATED_SIMILARITY = 0.6
# A worker gets this many source texts at once, each with its translations.
SOURCES_A_TASK = 200
# Threads share one copy of the network, which takes a gigabyte or two.
_LOADING = threading.Lock()


class Comparison(NamedTuple):
    """A stretch of source text, and its translation without a change and with it, with marks."""

    source: str
    before: str
    after: str


def listed_languages(name: str) -> Sequence[str]:
    """Those that the encoder was trained on, or none if data/languages does not say."""
    listed: Sequence[str] = language_facts("judges").get(Path(name).name, ())
    return listed


def unknown_languages(name: str, languages: Sequence[str]) -> list[str]:
    known = listed_languages(name)
    return [x for x in languages if known and not any(closeness(x, code) for code in known)]


class Judge:
    """An encoder on the workers, with a store of the scores that it has given."""

    def __init__(self, encoder: Pretrained, store: ValueStore, workers: Workers) -> None:
        self.encoder, self._store, self._workers = encoder, store, workers

    def gains(self, asked: Sequence[Comparison]) -> Array:
        """What each change gains, on the scale of `chrf_gain`."""
        scores = self.similarities(
            [(x.source, text) for x in asked for text in (x.before, x.after)]
        )
        words = [len(f"{each.before} {each.after}".split()) / 2 for each in asked]
        gains: Array = JUDGE_WEIGHT * np.array(words) * (scores[1::2] - scores[::2])
        return gains

    def similarities(self, pairs: Sequence[tuple[str, str]]) -> Array:
        """For each source and translation: the mean similarity of the translation's words."""
        checksum, missing = self.encoder.checksum, defaultdict(list)
        found = {pair: self._store.read([checksum, *pair]) for pair in pairs}
        for source, text in (pair for pair in found if found[pair] is None):
            missing[source].append(text)
        # Texts of like length need the least padding.
        waiting = sorted(missing.items(), key=lambda item: len(item[0]))
        tasks = [waiting[n : n + SOURCES_A_TASK] for n in range(0, len(waiting), SOURCES_A_TASK)]
        # torch releases the GIL, so threads run in parallel.
        results = self._workers.map(_score, ((self.encoder, task) for task in tasks), threads=True)
        for fresh in self._workers.progress.track(results, len(tasks), "batch") if tasks else ():
            found |= fresh
            self._store.write(([checksum, *pair], score) for pair, score in fresh.items())
        return np.frombuffer(b"".join(found[pair] or b"" for pair in pairs), np.float32)


def _score(
    encoder: Pretrained, task: Sequence[tuple[str, Sequence[str]]]
) -> dict[tuple[str, str], bytes]:
    texts = list(dict.fromkeys(text for source, own in task for text in (source, *own)))
    with _LOADING:
        network = _loaded(encoder)
    found = network([unmarked(text).split(" ") for text in texts])
    vectors = {text: own.astype(np.float32) for text, own in zip(texts, found, strict=True)}
    scores = {}
    for source, translations in task:
        for text in translations:
            best = (vectors[text] @ vectors[source].T).max(axis=1)
            best[[x.startswith(("*", "@")) for x in text.split(" ")]] = UNTRANSLATED_SIMILARITY
            scores[source, text] = np.float32(best.mean()).tobytes()
    return scores


@lru_cache(1)
def _loaded(encoder: Pretrained) -> "Network":
    from lexsel_rbmt.stage.encoder.network import Network

    return Network(folder_of(encoder, ""), is_approximate=True)
