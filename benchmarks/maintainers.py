"""explain against the stage, chrF and BLEU of the whole pair, and suggest's top 50 on Europarl.

suggest.tsv has model-labelled verdicts on suggestions. One that it lacks counts as wrong.
"""

import json
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import BIN, DATA, DEV_SETS, WORK, bitext, table

from lexsel_rbmt.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.stream.units import parse_reading

TEXTS = {"europarl.dev": "europarl.dev.{}", "news.dev": "news.dev.{}.gz"}


def lexsel(*arguments: object) -> Any:
    return json.loads(subprocess.check_output([BIN / "lexsel", *map(str, arguments), "--json"]))


def explained(title: str) -> list[object]:
    path = DATA / "gold" / DEV_SETS[title].format("src")
    source, units = StreamFile.read(path), lexsel("explain", "--input", path)["units"]
    output = StreamFile("output", subprocess.check_output([BIN / "lexsel-proc"], input=source.data))
    pairs = zip(units, narrowed(source, output), strict=True)
    same = sum([unit["choice"]] == kept for unit, (_, _, kept) in pairs)
    return [title, f"{len(units):,}", f"{same:,}"]


def end_to_end() -> Iterator[list[object]]:
    for title, pattern in TEXTS.items():
        paths = (DATA / "gold" / pattern.format(code) for code in ("en", "es"))
        figures = lexsel("eval", "--end-to-end", *paths)
        for name in ("chrF", "BLEU"):
            each = figures[name.lower()]
            yield [title, name, each["stock"], each["lexsel"], f"{each['p_value']:.4f}"]


table(["Set", "Units", "The stage's choice"], map(explained, DEV_SETS))
table(["Set", "Metric", "Stock", "With lexsel", "p"], end_to_end())

rows = Path(__file__).with_name("suggest.tsv").read_text("utf-8").splitlines()[1:]
verdicts = dict(row.rsplit("\t", 1) for row in rows)
sides = [x for flag, paths in bitext("europarl").items() for x in (f"--{flag}", *paths)]
found = lexsel("suggest", "--pair", "eng-spa", "--work", WORK, "--top", 50, *sides)["missing"]
names = ["\t".join(parse_reading(each[s]).word for s in ("source", "target")) for each in found]
print(f"\nsuggest: {sum(verdicts.get(name) == 'right' for name in names)} of {len(names)} right")
for name in names:
    if verdicts.get(name) != "right":
        print(f"{name}\t{verdicts.get(name, 'no verdict')}")
