"""The time to train on Europarl once it is analysed. Run on an idle machine."""

from common import BIN, DEV_SETS, WORK, bitext, on_dev_sets, table, timed, trained

europarl, model = bitext("europarl"), WORK / "europarl.lexsel"
command = [BIN / "lexsel", "train", "-q", "--pair", "eng-spa", "--work", WORK, "-o", model]
command += ["--source", *europarl["source"], "--target", *europarl["target"]]


def row(method: str) -> list[object]:
    run = timed([*command, "--method", method], one_core=False)
    figures = [round(run.seconds), round(run.megabytes)]
    return [f"`{method}`", *figures, *(result.ler for result in on_dev_sets(model))]


trained(model.stem, scorers="frequency", **europarl)
table(["`--method`", "Seconds", "Peak MB", *DEV_SETS], map(row, ["memm", "mix"]))
