"""Spanish to Guarani all-words accuracy, with roots and with surface forms.

With --in-domain, roots only, and the test is a held-out part of the distinct training lines.
With --translation, chrF of the manual's pipeline on `dev`, or with --in-domain on that part.
"""

import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from common import BIN, DATA, WORK, table, trained
from sacrebleu.metrics.chrf import CHRF

from lexsel_rbmt.evaluation.accuracy import AlignedText
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.morphology.streams import FORM_TAG
from lexsel_rbmt.stream.scanner import map_units
from lexsel_rbmt.stream.units import parse_unit
from lexsel_rbmt.training.settings import METHODS

FOLDER = DATA / "guarani"
TRAIN, DEV = ([FOLDER / name.format(c) for c in ("es", "gn")] for name in ("train.{}.gz", "dev.{}"))
DIX = FOLDER / "grn-spa.dix"
ROOTS = {"analysers": ["spa", "grn"], "lexicon": [DIX]}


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


def piped(data: bytes, program: str, *arguments: str | Path) -> bytes:
    command = [BIN / program, *arguments]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def first_root(unit: bytes) -> bytes:
    """The first candidate's lemma, or the Spanish word as it came if there is no translation."""
    if not (candidates := parse_unit(unit).readings[1:]):
        return unit
    lemma, tags = candidates[0]
    forms = [f"*{tag.removeprefix(FORM_TAG)}" for tag in tags if tag.startswith(FORM_TAG)]
    # The grammar writes this apostrophe, and it is no gain of inflection's.
    return [*forms, re.sub("^@", "*", lemma)][0].replace("ʼ", "'").encode()


def translation(bitext: list[Path], test: list[Path]) -> None:
    sides = {"source": bitext[0], "target": bitext[1]}
    model = trained("spa-grn", pair=None, analysers=["spa", "grn"], dictionary=DIX, **sides)
    text, references = test[0].read_bytes(), list(read_lines(test[1]))
    analysed = piped(text, "lexsel", "morph", "analyse", "spa", "-z", "--lexicon", DIX)
    offered = piped(analysed, "lexsel", "lookup", "spa-grn", DIX)
    chosen = piped(offered, "lexsel-proc", model)
    generate = ["lexsel", "morph", "generate", "grn", "-z", "--lexicon", str(DIX)]
    outputs = {
        "The Spanish, unchanged": text,
        "First candidates": b"".join(map_units(first_root, [offered])),
        "Chosen roots": b"".join(map_units(first_root, [chosen])),
        "First candidates, inflected": piped(offered, *generate),
        "Chosen and inflected words": piped(chosen, *generate),
    }
    rows = []
    for name, output in outputs.items():
        lines = re.sub(r"[*#\\]", "", output.decode()).removesuffix("\n").split("\n")
        marked = (100 * output.count(mark) / len(output.split()) for mark in (b"*", b"#"))
        rows.append([name, CHRF().corpus_score(lines, [references]).score, *marked])
    table(["Output", "chrF", "`*`, % of words", "`#`, % of words"], rows)


if "--translation" in sys.argv:
    translation(*(in_domain() if "--in-domain" in sys.argv else [TRAIN, DEV]))
elif "--in-domain" in sys.argv:
    first, second = in_domain()
    figures = accuracies(first, second, **ROOTS)
    table(["Method", "Roots"], zip(METHODS, figures, strict=True))
else:
    columns = accuracies(TRAIN, DEV, **ROOTS), accuracies(TRAIN, DEV)
    table(["Method", "Roots", "Surface forms"], zip(METHODS, *columns, strict=True))
