"""Our SemEval scorer against the output of the organisers' script for their 200 baseline files."""

import csv

from common import DATA

from lexsel_rbmt.research.semeval.scoring import score_paths

TRIAL = DATA / "semeval-trial"
with (TRIAL / "baselines/expected.tsv").open(encoding="utf-8") as file:
    rows = list(csv.DictReader(file, delimiter="\t"))
equal = 0
for row in rows:
    score = score_paths(TRIAL / row["answers"], TRIAL / row["gold"], row["type"])[1]._asdict()
    differences = {k: (v, row[k]) for k, v in score.items() if f"{v:.2f}" != f"{float(row[k]):.2f}"}
    equal += not differences
    if differences:
        print(row["answers"], differences)
print(f"{equal} of {len(rows)} files have every figure equal to two decimals")
raise SystemExit(equal != len(rows))
