"""Errors with a pretrained encoder and without, and the stage's speed with one.

Name any of `thin`, `no-bitext` and `speed` as arguments to run just those.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np
from common import (
    BIN,
    DATA,
    DEV_SETS,
    MULTILINGUAL,
    SMALL,
    WORK,
    on_dev_sets,
    table,
    timed,
    trained,
    unpacked,
    with_interval,
)
from texts import sides

from building.scoring import compare
from lexsel_rbmt import Selector
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.examples.analysis.sentences import Sentences
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.training.plan import make_plan
from lexsel_rbmt.training.reading import read_examples


def flores_errors(pair: str, models: list[Path]) -> list[float]:
    """Against links to the reference. NTREX joins in only so that the aligner has enough text."""
    source, target = zip(sides("flores.dev", pair), sides("ntrex", pair), strict=True)
    plan = make_plan({"pair": pair, "source": source, "target": target, "work": WORK})
    with TemporaryFile() as spool:
        examples = read_examples(plan, Workers(), Sentences(spool)).examples
    lines = np.arange(len(examples.paired)) < unpacked(source[0]).count(b"\n")
    examples = examples.only(lines)
    types = examples.text.types
    tokens = examples.text.tokens[: examples.lines[lines.sum()]].tolist()
    text = [types.written[number] for number in tokens]
    known = examples.answers != ABSENT
    right = list(zip(examples.positions[known], examples.candidates()[known], strict=True))
    chosen = [scan(Selector(model).select(b" ".join(text))).units for model in models]
    return [100 * float(np.mean([own[p] != types.chosen(c) for p, c in right])) for own in chosen]


def thin() -> Iterator[list[object]]:
    for pair in ("eng-spa", "spa-eng", "cat-eng"):
        source, target = sides("ntrex", pair)
        models = [
            trained(
                f"thin-{pair}-{len(names)}", pair=pair, source=source, target=target, encoder=names
            )
            for names in ([], [MULTILINGUAL])
        ]
        before, after = flores_errors(pair, models)
        gains = (compare(pair, model, sides("flores.dev", pair)).gain() for model in models)
        yield [pair, before, after, f"{1 - after / before:.0%}", *gains]


parts = sys.argv[1:] or ["thin", "no-bitext", "speed"]
if "thin" in parts:
    headings = ["Errors, %", "With the encoder", "Fewer", "chrF gain", "With the encoder"]
    table(["NTREX to flores.dev", *headings], thin())
if "no-bitext" in parts:
    model = trained(
        "encoder-no-bitext", encoder=MULTILINGUAL, target=DATA / "bitext/europarl.es.gz"
    )
    table(["No bitext", *DEV_SETS], [["mix", *map(with_interval, on_dev_sets(model))]])
if "speed" in parts:
    stream = WORK / "news.dev.src"
    stream.write_bytes(data := unpacked(DATA / "gold" / DEV_SETS["news.dev"].format("src")))
    source, target = sides("ntrex", "eng-spa")
    model = trained("encoder", encoder=SMALL, source=source, target=target)
    run, size = timed([BIN / "lexsel-proc", model], stream), len(scan(data).units)
    table(
        ["Units", "Seconds", "Units a second", "Peak MB"],
        [[size, run.seconds, round(size / run.seconds), round(run.megabytes)]],
    )
