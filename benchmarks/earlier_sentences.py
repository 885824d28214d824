"""What the weight of earlier sentences in the context vector does on held-out documents.

The MEMM learns from News Commentary, whose documents are whole and in order. It is tested on the
held-out ones as they are, and with their lines shuffled, as a user's unrelated lines would be.
"""

from collections.abc import Iterator
from tempfile import TemporaryFile

import numpy as np
from common import DATA, WORK, bitext, table

from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.training.fitting import vectors
from lexsel_rbmt.training.fitting.classifier_words import WordFilter
from lexsel_rbmt.training.fitting.estimator import Estimator
from lexsel_rbmt.training.folds import Fold, held_out_lines
from lexsel_rbmt.training.plan import make_plan
from lexsel_rbmt.training.reading import read_examples
from lexsel_rbmt.training.tuning import HeldOut

WEIGHTS = (0.0, 0.35, 0.7)
MIX = ["memm"]
BEAM = 5


def rows() -> Iterator[list[object]]:
    documents = DATA / "bitext/news-commentary.doc.gz"
    options = {"pair": "eng-spa", "documents": documents, "work": WORK}
    with TemporaryFile() as spool:
        plan = make_plan(bitext("news-commentary") | options)
        data = read_examples(plan, Workers(), Sentences(spool))
    lines = next(held_out_lines(data.examples, seed=1))
    numbers = np.flatnonzero(lines)
    tests = [
        data.examples.take(n) for n in (numbers, np.random.RandomState(1).permutation(numbers))
    ]
    estimator, first = Estimator(Workers(), WordFilter(), data.resources), None
    for weight in WEIGHTS:
        vectors.EARLIER_WEIGHT = weight
        model = estimator.fit(data.examples.only(~lines), MIX)
        errors = [HeldOut(MIX, [Fold(test, model, lines)], BEAM).errors(MIX) for test in tests]
        first = first or errors
        cells: list[object] = [weight, f"{len(errors[0]):,}"]
        for wrong, before in zip(errors, first, strict=True):
            change = 100.0 * wrong - 100.0 * before
            interval = 2 * change.std() / len(change) ** 0.5
            cells += [100 * float(wrong.mean()), f"{change.mean():+z.2f} ± {interval:.2f}"]
        yield cells


if __name__ == "__main__":
    table(["Weight", "Examples", "Errors in order, %", "Change", "Shuffled, %", "Change"], rows())
