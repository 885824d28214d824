"""All-words accuracy on held-out bitext, with word alignments for the truth."""

import numpy as np

from lexsel_rbmt import __version__
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.evaluation.figures import Figures
from lexsel_rbmt.evaluation.statistics import bootstrap_interval, paired_p_value
from lexsel_rbmt.examples.alignment.links import find_links
from lexsel_rbmt.examples.alignment.tables import has_aligner
from lexsel_rbmt.examples.all_words.labeller import Labeller, Translation
from lexsel_rbmt.examples.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.examples.from_links import aligned_words
from lexsel_rbmt.examples.target_text import target_text
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.significance import SEED
from lexsel_rbmt.stream.units import split_word


class AlignedText:
    """Bitext, analysed and aligned as `labeller`'s training text was. Punctuation is not scored."""

    def __init__(self, corpus: Corpus, labeller: Labeller) -> None:
        model = labeller.decoder.model
        if not (corpus.links or has_aligner(model)):
            raise UsageError(f"{model.path} was trained on given links. Add --links here too.")
        self._raw: list[str] = []
        text = analyse_bitext(
            corpus, labeller.languages, Workers(), lambda pair: self._raw.append(pair[0])
        )
        links = text.links
        if links is None:
            links = find_links(text.source, text.target, model)
        aligned = aligned_words(text.source, target_text(text.target), links)
        is_word = [any(map(str.isalnum, split_word(name).lemma)) for name in aligned.word_names]
        scored = np.array(is_word, bool)[aligned.words]
        if not scored.any():
            raise InputError(
                "no word of the bitext could be aligned. Check the order of the files."
            )
        self._source = text.source
        self._positions = aligned.positions[scored]
        lemmas = [
            Translation(tuple(map(split_word, words))).lemmas for words in aligned.label_words
        ]
        self._truth = [lemmas[label] for label in aligned.labels[scored].tolist()]
        self.lines = text.source.lines.searchsorted(self._positions, "right")

    def judge(self, labeller: Labeller) -> Array:
        """Whether each word's label is wrong. A word that the model lacks is always wrong."""
        found = labeller.label(self._source, raw=self._raw)
        return np.array(
            [
                not found[position] or found[position][0].lemmas != truth
                for position, truth in zip(self._positions.tolist(), self._truth, strict=True)
            ]
        )


def accuracy_figures(corpus: Corpus, labeller: Labeller, other: Labeller | None = None) -> Figures:
    gold = AlignedText(corpus, labeller)
    wrong = gold.judge(labeller)
    figures: Figures = {
        "accuracy": 100 * float((~wrong).mean()),
        "ler": 100 * float(wrong.mean()),
        "errors": int(wrong.sum()),
        "scored": len(wrong),
        "accuracy_interval": bootstrap_interval(~wrong, gold.lines),
        "signature": f"lexsel:{__version__}|{labeller.decoder.signature}|seed:{SEED}",
    }
    if other:
        theirs = gold.judge(other)
        p_value = paired_p_value(wrong, theirs, gold.lines)
        figures["against"] = {"accuracy": 100 * float((~theirs).mean()), "p_value": p_value}
    return figures
