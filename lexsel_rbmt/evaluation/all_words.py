"""All-words accuracy on held-out bitext, with word alignments for the truth."""

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.stream.units import split_word
from lexsel_rbmt.training.corpus import Corpus, analyse_corpus
from lexsel_rbmt.training.labeller import Labeller, Translation
from lexsel_rbmt.training.links import find_links
from lexsel_rbmt.training.open_vocabulary import seen_words, target_text
from lexsel_rbmt.training.workers import Workers


class AlignedText:
    """Bitext, analysed and aligned as `labeller`'s training text was. Punctuation is not scored."""

    def __init__(self, corpus: Corpus, labeller: Labeller) -> None:
        model = labeller.decoder.model
        if not (corpus.links or model.section("aligner")):
            raise UsageError(f"{model.path} was trained on given links. Add --links here too.")
        text = analyse_corpus(corpus, labeller.languages, Workers())
        links = text.links
        if links is None:
            links = find_links(text.source, text.target, model.section("aligner"))
        seen = seen_words(text.source, target_text(text.target), links)
        is_word = [any(map(str.isalnum, split_word(name).lemma)) for name in seen.word_names]
        scored = np.array(is_word, bool)[seen.words]
        if not scored.any():
            raise InputError(
                "no word of the bitext could be aligned. Check the order of the files."
            )
        self._source = text.source
        self._positions = seen.positions[scored]
        lemmas = [Translation(tuple(map(split_word, words))).lemmas for words in seen.label_words]
        self._truth = [lemmas[label] for label in seen.labels[scored].tolist()]
        self.lines = text.source.lines.searchsorted(self._positions, "right")

    def judge(self, labeller: Labeller) -> Array:
        """Whether each word's label is wrong. A word that the model lacks is always wrong."""
        found = labeller.label(self._source)
        return np.array(
            [
                not found[position] or found[position][0].lemmas != truth
                for position, truth in zip(self._positions.tolist(), self._truth, strict=True)
            ]
        )
