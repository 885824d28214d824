"""How many of the top 50 suggestions of `lexsel suggest` on Europarl are right.

suggest.tsv has model-labelled verdicts on suggestions. One that it lacks counts as wrong.
"""

import json
import subprocess
from pathlib import Path

from common import BIN, WORK, bitext

from lexsel_rbmt.stream.units import parse_reading

rows = Path(__file__).with_name("suggest.tsv").read_text("utf-8").splitlines()[1:]
verdicts = dict(row.rsplit("\t", 1) for row in rows)
sides = [x for flag, paths in bitext("europarl").items() for x in (f"--{flag}", *paths)]
command = [BIN / "lexsel", "suggest", "--pair", "eng-spa", "--work", WORK, "--top", "50", "--json"]
found = json.loads(subprocess.check_output(list(map(str, command + sides))))["missing"]
names = ["\t".join(parse_reading(each[s]).word for s in ("source", "target")) for each in found]
print(f"{sum(verdicts.get(name) == 'right' for name in names)} of {len(names)} right")
for name in names:
    if verdicts.get(name) != "right":
        print(f"{name}\t{verdicts.get(name, 'no verdict')}")
