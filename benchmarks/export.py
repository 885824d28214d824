"""Rules exported from a Europarl-only model, as lrx-comp and lrx-proc run them.

With --reuse, the model is not trained again. Any .lrx files that are named are scored too.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import BIN, DEV_SETS, WORK, bitext, gold_set, table, timed, trained
from texts import ENG_SPA

from building.scoring import compare
from lexsel_rbmt.apertium.modes import Mode, find_mode, mode_text
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.readers.corpora.gold import StreamFile

model, bare, rules, binary, mode = (
    WORK / f"europarl.{kind}" for kind in ("lexsel", "bare.lexsel", "lrx", "bin", "mode")
)
if "--reuse" not in sys.argv:
    trained(model.stem, **bitext("europarl"))
without_margins = read_model(model)
for name in {"order.labels.margins", "order.unseen"} & without_margins.arrays.keys():
    without_margins.arrays[name] = np.zeros_like(without_margins.arrays[name])
write_model(without_margins, bare)

golds = [gold_set(pattern) for pattern in DEV_SETS.values()]
stages = [compare("eng-spa", model, ENG_SPA[name]) for name in DEV_SETS]
mode.write_text(mode_text(find_mode("eng-spa").stages_with(f"lrx-proc -m {binary}")))


def row(title: str, path: Path) -> list[object]:
    timed(["lrx-comp", path, binary])
    command, runner = ["lrx-proc", "-m", str(binary)], PairRunner(Mode.read(mode))
    errors = [g.judge_output(StreamFile("output", run([command], g.source.data))) for g in golds]
    results = [s._replace(ours=runner.translate(runner.streams(s.sources))[0]) for s in stages]
    figures = [*(e.ler for e in errors), *(r.gain() for r in results), results[-1].new_marks()]
    return [title, f"{path.read_bytes().count(b'<rule '):,}", *figures]


def rows() -> Iterator[list[object]]:
    for title, *arguments in [
        ["The default", str(model)],
        ["Without the margins", str(bare)],
        ["`--max-contexts 0`", str(model), "--max-contexts", "0"],
    ]:
        timed([BIN / "lexsel", "export", *arguments, "-o", rules])
        yield row(title, rules)
    yield from (row(name, Path(name)) for name in sys.argv[1:] if name.endswith(".lrx"))


columns = [f"{figure}, {name}" for figure in ("LER", "chrF gain") for name in DEV_SETS]
table(["Export", "Rules", *columns, "New `#`, news.dev"], rows())
