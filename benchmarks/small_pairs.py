"""Ten-fold cross-validation on the 1,000 gold lines of three other pairs."""

from common import DATA, WORK, table
from joblib import Parallel, delayed

from lexsel_rbmt import Selector, train
from lexsel_rbmt.evaluation.error_rate import GoldSet
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.training.settings import METHODS

FOLDS = 10
SETS = {"br-fr": "oab", "eu-es": "opendata", "mk-en": "setimes"}


def errors_of_fold(pair: str, fold: int) -> list[int]:
    """The units scored, and the errors of the first candidate and then of each method."""
    held_out, paths = [], []
    for side in ("src", "ref"):
        lines = (DATA / f"gold/{SETS[pair]}.dev.{pair}.{side}").read_bytes().splitlines(True)
        held_out.append(StreamFile(side, b"".join(lines[fold::FOLDS])))
        del lines[fold::FOLDS]
        paths.append(WORK / f"{pair}.{fold}.{side}")
        paths[-1].write_bytes(b"".join(lines))
    model = WORK / f"{pair}.{fold}.lexsel"
    train(model, biltrans=paths[0], ref=paths[1], jobs=1)
    gold = GoldSet(*held_out)
    results = [gold.judge_output(gold.source)]
    results += [gold.judge_selector(Selector(model, method=method)) for method in METHODS]
    return [len(results[0].wrong), *(int(result.wrong.sum()) for result in results)]


def row(pair: str) -> list[object]:
    folds = Parallel(-1)(delayed(errors_of_fold)(pair, fold) for fold in range(FOLDS))
    scored, *errors = map(sum, zip(*folds, strict=True))
    return [pair, scored, *(100 * count / scored for count in errors)]


if __name__ == "__main__":
    table(["Pair", "Units", "first candidate", *METHODS], map(row, SETS))
