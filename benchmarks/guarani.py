"""Spanish to Guarani all-words accuracy, with roots and with surface forms.

With --in-domain, roots only, and the test is a held-out part of the distinct training lines.
"""

import sys
from pathlib import Path
from typing import Any

from common import DATA, WORK, table, trained

from lexsel_rbmt.evaluation.accuracy import AlignedText
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.training.settings import METHODS

FOLDER = DATA / "guarani"
TRAIN, DEV = ([FOLDER / name.format(c) for c in ("es", "gn")] for name in ("train.{}.gz", "dev.{}"))
ROOTS = {"analysers": ["spa", "grn"], "lexicon": [FOLDER / "grn-spa.dix"]}


def in_domain() -> list[list[Path]]:
    pairs = list(dict(zip(*map(read_lines, TRAIN), strict=True)).items())
    parts = [[WORK / f"guarani-{part}.{code}" for code in ("es", "gn")] for part in ("a", "b")]
    for is_test, paths in enumerate(parts):
        own = [pair for n, pair in enumerate(pairs) if (n // 50 % 14 == 0) == is_test]
        for side, path in enumerate(paths):
            path.write_text("".join(f"{pair[side]}\n" for pair in own), "utf-8")
    return parts


def accuracies(bitext: list[Path], test: list[Path], **analysis: Any) -> list[float]:
    sides = {"source": bitext[0], "target": bitext[1]}
    model = trained("guarani", pair=None, open_vocabulary=True, **sides, **analysis)
    gold = AlignedText(Corpus(test[0], test[1]), Labeller(model))
    return [100 * float(1 - gold.judge(Labeller(model, method=m)).mean()) for m in METHODS]


if "--in-domain" in sys.argv:
    first, second = in_domain()
    figures = accuracies(first, second, **ROOTS)
    table(["Method", "Roots"], zip(METHODS, figures, strict=True))
else:
    columns = accuracies(TRAIN, DEV, **ROOTS), accuracies(TRAIN, DEV)
    table(["Method", "Roots", "Surface forms"], zip(METHODS, *columns, strict=True))
