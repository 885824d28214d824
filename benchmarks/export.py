"""Rules exported from a Europarl-only model, as lrx-comp and lrx-proc run them.

With --reuse, the model is not trained again. Run on an idle machine.
"""

import sys
from collections.abc import Iterator

from common import BIN, DEV_SETS, WORK, bitext, gold_set, on_dev_sets, table, timed, trained

from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.commands.export import MAX_CONTEXTS
from lexsel_rbmt.corpora.gold import StreamFile

model, rules, binary = (WORK / f"europarl.{kind}" for kind in ("lexsel", "lrx", "bin"))
if "--reuse" not in sys.argv:
    trained(model.stem, **bitext("europarl"))
golds = [gold_set(pattern) for pattern in DEV_SETS.values()]
stream = WORK / "news.stream"
stream.write_bytes(golds[-1].source.data)


def rows() -> Iterator[list[object]]:
    for limit in (0, MAX_CONTEXTS // 4, MAX_CONTEXTS, 2 * MAX_CONTEXTS):
        timed([BIN / "lexsel", "export", model, "-o", rules, "--max-contexts", limit])
        compiling = timed(["lrx-comp", rules, binary]).seconds
        command = ["lrx-proc", "-m", str(binary)]
        outputs = [StreamFile("output", run([command], gold.source.data)) for gold in golds]
        errors = [gold.judge_output(out).ler for gold, out in zip(golds, outputs, strict=True)]
        count = rules.read_bytes().count(b"<rule ")
        yield [f"{limit:,}", f"{count:,}", *errors, compiling, timed(command, stream).seconds]
    errors = [result.ler for result in on_dev_sets(model)]
    yield ["The model itself", "", *errors, "", timed([BIN / "lexsel-proc", model], stream).seconds]


table(["`--max-contexts`", "Rules", *DEV_SETS, "`lrx-comp`, s", "Running on news.dev, s"], rows())
