"""The SemEval trial set in Spanish, with a model trained on both corpora.

With --reuse, the model is not trained again. With --listed, only the task's nouns get classifiers.
With --encoder, they get pretrained encoders too.
"""

import sys

from common import DATA, LARGE, LEXICAL, MULTILINGUAL, WORK, bitext, table, trained

from lexsel_rbmt.commands.main import main
from lexsel_rbmt.semeval.scoring import score_paths
from lexsel_rbmt.training.settings import METHODS

TRIAL = DATA / "semeval-trial"
model = WORK / "semeval.lexsel"


def row(method: str, with_wiktionary: bool = True) -> list[object]:
    answers = WORK / "answers"
    command = [
        "semeval",
        "predict",
        model,
        TRIAL,
        "--lang",
        "es",
        "-o",
        answers,
        "--method",
        method,
    ]
    if with_wiktionary:
        command += ["--wiktionary", *LEXICAL["wiktionary"]]
    if main(list(map(str, command))):
        raise SystemExit(1)
    best, oof = (
        score_paths(answers, TRIAL / "es", "best")[1],
        score_paths(answers, TRIAL / "es", "oof")[1],
    )
    title = f"`{method}`" + ("" if with_wiktionary else ", without `--wiktionary`")
    return [title, best.precision, best.mode_precision, oof.precision, oof.mode_precision]


words = (
    [path.stem for path in TRIAL.glob("*.data")]
    if {"--listed", "--encoder"} & {*sys.argv}
    else None
)
encoders = [LARGE, MULTILINGUAL] if "--encoder" in sys.argv else []
if "--reuse" not in sys.argv:
    corpora = bitext("europarl", "news-commentary")
    trained(model.stem, open_vocabulary=True, words=words, encoder=encoders, **corpora)
rows = [*map(row, METHODS), row("mix", with_wiktionary=False)]
table(["Method", "Best", "Best, mode", "Out of five", "Out of five, mode"], rows)
