"""What the built-in models do to their pairs' finished translations.

Name modes as arguments to score just those, or MODE=MODEL for another model.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

from common import table
from sacrebleu.metrics.bleu import BLEU
from texts import ENG_SPA, sides

from building.scoring import compare
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models

HEADINGS = ["chrF, `--no-extend`", "New `#`", "chrF", "BLEU", "New `#`"]
NAMED = dict(argument.partition("=")[::2] for argument in sys.argv[1:])
MODELS = built_in_models() | {pair: Path(path) for pair, path in NAMED.items() if path}


def figures(pair: str, files: Sequence[Path]) -> list[str]:
    within, extended = (
        compare(find_mode(pair).name, MODELS[pair], files, extend=extend)
        for extend in (False, True)
    )
    return [
        *(f"{within.gain():+z.2f}", f"{within.new_marks():.1f}"),
        *(
            f"{extended.gain():+z.2f}",
            f"{extended.gain(BLEU):+z.2f}",
            f"{extended.new_marks():.1f}",
        ),
    ]


pairs = list(NAMED or MODELS)
if "eng-spa" in pairs:
    table(["eng-spa", *HEADINGS], ([n, *figures("eng-spa", f)] for n, f in ENG_SPA.items()))
others = (pair for pair in pairs if pair != "eng-spa")
table(["flores.dev", *HEADINGS], ([p, *figures(p, sides("flores.dev", p))] for p in others))
