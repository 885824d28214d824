"""What `train --from eng-spa` gains with 1,000 software messages, and what it costs other text.

python benchmarks/adaptation.py [DOMAIN...]
"""

import sys
import time
from pathlib import Path
from typing import Any

from catalogues import DOMAINS, messages
from common import WORK, table
from texts import ENG_SPA

from building.corpora import written
from building.scoring import compare
from lexsel_rbmt import train

TRAINED, TESTED = 1000, 700


def timed(path: Path, **options: Any) -> float:
    start = time.perf_counter()
    train(path, **options)
    return time.perf_counter() - start


def row(domain: str) -> list[object]:
    pairs = messages(domain)
    source, target = written(f"{domain}.train", ("eng", "spa"), pairs[:TRAINED])
    test = written(f"{domain}.test", ("eng", "spa"), pairs[TRAINED : TRAINED + TESTED])
    alone, adapted = (WORK / f"{domain}.{kind}.lexsel" for kind in ("alone", "adapted"))
    seconds = timed(alone, pair="eng-spa", extend=True, source=source, target=target)
    ratio = timed(adapted, from_="eng-spa", source=source, target=target) / seconds
    gains = [
        compare("eng-spa", model, test, extend=True).gain() for model in (None, alone, adapted)
    ]
    before, after = (
        compare("eng-spa", model, ENG_SPA["flores.dev"], extend=True).gain()
        for model in (None, adapted)
    )
    return [domain, *gains, after - before, ratio]


if __name__ == "__main__":
    headings = ["Built-in", "Alone", "Adapted", "flores.dev, less built-in", "Time, over alone"]
    table(["chrF gain", *headings], map(row, sys.argv[1:] or DOMAINS))
