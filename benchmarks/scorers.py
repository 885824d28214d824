"""Each scorer alone, the built-in mix without each of its own, and the graphs' rankings.

With --reuse, the model of every scorer is not trained again.
"""

import sys
import time
from pathlib import Path

from common import (
    DATA,
    DEV_SETS,
    LEXICAL,
    WORK,
    bitext,
    gold_set,
    on_dev_sets,
    table,
    trained,
    with_interval,
)

from lexsel_rbmt import Selector
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.stage.scorers import parts_of, trained_scorers
from lexsel_rbmt.training import shrinking


def row(title: str, path: Path | None, scorers: list[str]) -> list[object]:
    selector, stream = Selector(path, scorers=scorers), gold_set(DEV_SETS["news.dev"]).source.data
    start = time.perf_counter()
    selector.select(stream)
    seconds = time.perf_counter() - start
    model = read_model(path)
    parts = ["vocabulary", "mix", *(part.name for part in parts_of(["frequency", *scorers]))]
    size = sum(array.nbytes for part in parts for array in model.section(part).values())
    errors = map(with_interval, on_dev_sets(path, scorers=scorers))
    return [title, *errors, seconds, f"{size / 1e6:.1f}"]


everything = WORK / "every-scorer.lexsel"
if "--reuse" not in sys.argv:
    # No table is pruned, or the scorers outside the mix would be judged by an eighth of theirs.
    shrinking.MIN_BYTES = sys.maxsize
    documents = ["-", DATA / "bitext/news-commentary.doc.gz"]
    corpora = bitext("europarl", "news-commentary")
    trained(everything.stem, scorers=trained_scorers(), documents=documents, **corpora, **LEXICAL)

mix = sorted(read_model().metadata["methods"]["mix"])
rows = [(f"`{name}`", everything, [name]) for name in trained_scorers()]
mixes = [("The built-in mix", mix)]
mixes += [(f"without `{name}`", [other for other in mix if other != name]) for name in mix]
table(
    ["Scorers", *DEV_SETS, "Seconds", "MB"],
    [*(row(*case) for case in rows), *(row(title, None, names) for title, names in mixes)],
)
table(
    ["Graph", "Set", "LER", "NDCG@3", "MRR", "Coverage, %"],
    (
        [
            f"`{name}`",
            title,
            result.ler,
            f"{result.ndcg:.3f}",
            f"{result.mrr:.3f}",
            100 * result.coverage,
        ]
        for name in trained_scorers()
        if name.startswith("graph")
        for title, result in zip(DEV_SETS, on_dev_sets(everything, scorers=name), strict=True)
    ),
)
