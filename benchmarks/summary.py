"""How the gain in training's summary compares with that of unseen lines of the same corpus."""

import random
from collections.abc import Iterator
from statistics import mean, stdev

from common import DATA, WORK, table

from building.corpora import written
from building.scoring import compare
from lexsel_rbmt import train
from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.text_file import read_lines

CORPORA = {
    "eng-spa": "bitext/europarl.{}.gz en es",
    "eng-cat": "pairs/eng-cat/globalvoices.{}.gz eng cat",
    "mkd-eng": "pairs/mkd-eng/setimes.{}.gz mkd eng",
}
SAMPLES = 6
# So many lines are trained on, and up to so many others are translated.
TRAINED, UNSEEN = 1000, 2000


def gains(pair: str) -> Iterator[tuple[float, float]]:
    """For each sample: the summary's gain, and that of unseen lines."""
    pattern, *codes = CORPORA[pair].split()
    sides = (read_lines(DATA / pattern.format(code)) for code in codes)
    rows = [row for row in dict.fromkeys(zip(*sides, strict=True)) if all(map(str.strip, row))]
    for seed in range(SAMPLES):
        random.Random(seed).shuffle(rows)
        source, target = written("sample", direction(pair), rows[:TRAINED])
        model = WORK / "sample.lexsel"
        said = train(model, pair=pair, source=source, target=target, extend=True)["translation"]
        unseen = compare(
            pair, model, written("unseen", direction(pair), rows[TRAINED:][:UNSEEN]), extend=True
        )
        yield said["placements"][Placement.AFTER_RULES]["chrf"] - said["stock"], unseen.gain()


def row(pair: str) -> list[object]:
    said, unseen = zip(*gains(pair), strict=True)
    excess = [a - b for a, b in zip(said, unseen, strict=True)]
    error = stdev(excess) / len(excess) ** 0.5
    return [
        pair,
        f"{mean(said):+.2f}",
        f"{mean(unseen):+.2f}",
        f"{mean(excess):+.2f} ± {error:.2f}",
    ]


if __name__ == "__main__":
    table(["Pair", "The summary", "Unseen lines", "Difference"], map(row, CORPORA))
