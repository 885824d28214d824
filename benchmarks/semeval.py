"""The SemEval trial set in Spanish, with a model of all the English-Spanish bitext.

The weights that rank the answers are fitted here. Each noun is scored with weights that were fitted
to other nouns. With --reuse, the model is not trained again. With --encoder, it has two encoders.
"""

import sys
from itertools import groupby
from pathlib import Path
from statistics import fmean

import numpy as np
from common import DATA, LARGE, LEXICAL, MULTILINGUAL, WORK, table, trained
from scipy.optimize import minimize

from building.recipes import read_recipes
from lexsel_rbmt.arrays import Array, log_softmax, offsets_of, row_sums
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.research.semeval.answers import Answerer, item_lemma
from lexsel_rbmt.research.semeval.ranking import FLOOR, WEIGHTS, Evidence, Weights
from lexsel_rbmt.research.semeval.scoring import GoldItem, gold_item, score_word
from lexsel_rbmt.research.semeval.senses import Dictionaries
from lexsel_rbmt.research.semeval.submission import read_task
from lexsel_rbmt.research.semeval.task_files import read_gold
from lexsel_rbmt.training.settings import METHODS

TRIAL = DATA / "semeval-trial"
FOLDS = 5
# Credits are raised to this power in fitting, since the best answer matters most.
SHARPNESS = 1.5
# The weights are fitted to these rows together, so that they serve with and without an encoder.
FITTED_TO = ("`memm`", "`mix`")
# By noun and id: an instance's evidence, and its gold.
Run = dict[str, dict[str, tuple[Evidence, GoldItem]]]

instances = read_task(TRIAL, None)
nouns = sorted({item_lemma(each.item) for each in instances})
gold = {
    (line.item.split(".")[0], line.id): item
    for path in (TRIAL / "es").iterdir()
    for line, responses in read_gold(path)
    if (item := gold_item(responses))
}


def run(model: Path, method: str, dictionaries: Dictionaries) -> Run:
    answerer, found = Answerer(Labeller(model, method=method), "es", instances, dictionaries), {}
    for noun, group in groupby(instances, lambda each: item_lemma(each.item)):
        pairs = zip(own := list(group), answerer.evidence(own), strict=True)
        found[noun] = {i.id: (e, gold[noun, i.id]) for i, e in pairs if (noun, i.id) in gold}
    return found


def fit(cases: list[tuple[Evidence, GoldItem]]) -> Weights:
    """A softmax of the scores, at a fitted temperature, is made to predict the gold's credits."""
    mixed, added = (np.vstack([each[n] for each, _ in cases]) for n in (1, 2))
    sizes = np.array([len(each.answers) for each, _ in cases])
    offsets, rows = offsets_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
    credits = np.array([item.credits.get(a, 0) for each, item in cases for a in each.answers])
    totals = row_sums(credits, rows)[rows]
    wanted = credits**SHARPNESS * totals / (row_sums(credits**SHARPNESS, rows)[rows] + 1e-9)
    size = mixed.shape[1]

    def loss(values: Array) -> tuple[float, Array]:
        """The values are the scale, the logs of all mixed weights but the first, and the others."""
        weights = np.append([1], np.exp(values[1:size]))
        mixture = mixed @ weights + FLOOR
        scores = np.log(mixture) + added @ values[size:]
        logs = log_softmax(values[0] * scores, rows, offsets)
        errors = np.exp(logs) * totals - wanted
        others = np.append((errors / mixture @ mixed * weights)[1:], errors @ added)
        return -wanted @ logs, np.append(errors @ scores, values[0] * others)

    start = np.array([1, *[-2] * (size - 1), *[0] * added.shape[1]])
    values = minimize(loss, start, jac=True, method="L-BFGS-B").x
    return Weights(
        dict(zip(WEIGHTS.mixed, [1.0, *np.exp(values[1:size]).round(3).tolist()], strict=True)),
        dict(zip(WEIGHTS.added, values[size:].round(3).tolist(), strict=True)),
    )


def row(found: Run, weights: dict[str, Weights]) -> list[float]:
    figures = []
    for kind, count in [("best", 1), ("oof", None)]:
        scores = [
            score_word(
                {name: item for name, (_, item) in own.items()},
                {name: weights[noun].ranked(each)[:count] for name, (each, _) in own.items()},
                kind,
            )
            for noun, own in found.items()
        ]
        figures += [fmean(s.precision for s in scores), fmean(s.mode_precision for s in scores)]
    return figures


model = WORK / "semeval.lexsel"
if "--reuse" not in sys.argv:
    source, target = zip(*read_recipes()["eng-spa"].corpora(), strict=True)
    encoders = [LARGE, MULTILINGUAL] if "--encoder" in sys.argv else []
    trained(
        model.stem,
        open_vocabulary=True,
        words=nouns,
        encoder=encoders,
        source=source,
        target=target,
    )
both = Dictionaries(LEXICAL["wiktionary"], LEXICAL["wordnet"])
runs = {f"`{method}`": run(model, method, both) for method in METHODS}
runs["`mix`, without `--wordnet`"] = run(model, "mix", both._replace(wordnet=()))
runs["`mix`, without `--wiktionary` too"] = run(model, "mix", Dictionaries())


def fitted_to(own: list[str]) -> Weights:
    return fit([case for name in FITTED_TO for noun in own for case in runs[name][noun].values()])


held_out: dict[str, Weights] = {}
for fold in (nouns[number::FOLDS] for number in range(FOLDS)):
    held_out |= dict.fromkeys(fold, fitted_to([noun for noun in nouns if noun not in fold]))
headings = ["Method", "Best", "Best, mode", "Out of five", "Out of five, mode"]
table(headings, ([title, *row(found, held_out)] for title, found in runs.items()))
print(f"\nFitted to all the nouns: {fitted_to(nouns)}")
