"""Every installed mode that has choices to make: trained on NTREX, and scored on flores.dev.

Name modes as arguments to run just those.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

from common import WORK, table
from texts import sides

from building.scoring import compare, runner_of
from lexsel_rbmt import LexselError, train
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_units

MIN_AMBIGUOUS = 3.0
PLACEMENTS = (Placement.AFTER_RULES, Placement.BEFORE_RULES, Placement.REPLACE_RULES)


def ambiguous_share(pair: str) -> float:
    lines = list(read_lines(sides("ntrex", pair)[0]))[:200]
    units = parse_units(scan(b" ".join(runner_of(pair).streams(lines))).units)
    words = [unit for unit in units if any(map(str.isalpha, unit[0].lemma))]
    return 100 * sum(len(unit) > 2 for unit in words) / max(len(words), 1)


def row(pair: str, share: float) -> list[object]:
    model, (source, target) = WORK / f"ntrex-{pair}.lexsel", sides("ntrex", pair)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        held_out = train(model, pair=pair, source=source, target=target, work=WORK)["translation"]
    results = {
        name: compare(pair, model, sides("flores.dev", pair), name)
        for name in held_out["placements"]
    }
    gains = [f"{results[name].gain():+z.2f}" if name in results else "" for name in PLACEMENTS]
    is_unclear = any("no clear gain" in str(each.message) for each in caught)
    advice = "no clear gain" if is_unclear else held_out["best"]
    return [
        pair,
        f"{share:.0f}",
        *gains,
        advice,
        f"{results[Placement.AFTER_RULES].new_marks():.0f}",
    ]


def rows(pairs: list[str]) -> Iterator[list[object]]:
    for pair in pairs:
        if all(path.exists() for name in ("ntrex", "flores.dev") for path in sides(name, pair)):
            try:
                runner_of(pair).check()
                if (share := ambiguous_share(pair)) > MIN_AMBIGUOUS:
                    yield row(pair, share)
            except LexselError as error:
                print(f"{pair} does not run: {error}", file=sys.stderr)


# Variants such as eng-cat_valencia have no text of their own.
installed = [path.stem for path in Path("/usr/share/apertium/modes").glob("*.mode")]
table(
    ["Mode", "Ambiguous, %", *PLACEMENTS, "Training's advice", "New `#` in 1,000 lines"],
    rows(sys.argv[1:] or sorted(n for n in installed if n.count("-") == 1 and "_" not in n)),
)
