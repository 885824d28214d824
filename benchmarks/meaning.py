"""Whether the built-in models reverse a word, or lose a negation, a name or a placeholder.

Name pairs as arguments to try just those, or PAIR=MODEL for another model. Each suspect line is
printed, since a wordnet's opposites are not all opposite in every sense.
"""

import sys
from pathlib import Path

from common import table

from building.meaning import Trial
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models


def row(argument: str) -> list[object]:
    pair, _, path = argument.partition("=")
    trial = Trial(pair, Path(path or built_in_models()[pair]))
    cells: list[object] = [pair]
    checks = {
        "opposite": trial.reversals(),
        "negation": trial.negations(),
        "name": trial.losses(trial.names()),
        "code": trial.losses(trial.code()),
    }
    for kind, (tried, found) in checks.items():
        cells += [f"{tried:,}", len(found)]
        for line in found:
            print(pair, kind, *line, sep="\t", file=sys.stderr)
    return cells


if __name__ == "__main__":
    table(
        ["Model", "Opposites", "Suspect", "Negated", "Changed", "Names", "Lost", "Code", "Lost"],
        map(row, sys.argv[1:] or built_in_models()),
    )
