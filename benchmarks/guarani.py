"""Spanish to Guarani all-words accuracy, with roots and with surface forms."""

from common import DATA, WORK, table

from lexsel_rbmt import train
from lexsel_rbmt.evaluation.all_words import AlignedText
from lexsel_rbmt.training.corpus import Corpus
from lexsel_rbmt.training.labeller import Labeller
from lexsel_rbmt.training.settings import METHODS

FOLDER = DATA / "guarani"


def accuracies(name: str, **analysis: object) -> list[float]:
    model = WORK / f"guarani-{name}.lexsel"
    bitext = {"source": FOLDER / "train.es.gz", "target": FOLDER / "train.gn.gz"}
    train(model, jobs=None, progress=True, open_vocabulary=True, work=WORK, **bitext, **analysis)
    gold = AlignedText(Corpus(FOLDER / "dev.es", FOLDER / "dev.gn"), Labeller(model))
    return [100 * float(1 - gold.judge(Labeller(model, method=m)).mean()) for m in METHODS]


roots = accuracies("roots", analysers=["spa", "grn"], lexicon=[FOLDER / "grn-spa.dix"])
table(["Method", "Roots", "Surface forms"], zip(METHODS, roots, accuracies("forms"), strict=True))
