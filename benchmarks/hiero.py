"""`lexsel grammar` on a test set's grammars, extracted from tokenised Europarl.

With --reuse, the grammars and the model are not made again.
"""

import gzip
import sys
from itertools import islice
from statistics import median
from typing import Any

import numpy as np
from common import BIN, DATA, WORK, table, timed, trained
from hiero_grammars import extract, lines_of, source_sides

from lexsel_rbmt.examples.alignment.links import link_tokens
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.readers.corpora.bitext import read_parallel
from lexsel_rbmt.stage.scorers.similarity import SIMILARITY_VARIANTS

PAIRS = 30_000
SENTENCES = 1000
RULES_A_SENTENCE = 5000
RULES_IN_ALL = 611_000
# Shorter sentences seldom have enough rules.
MIN_WORDS = 20
# A one-word rule with this count is frequent, and gets a control.
FREQUENT = 5
FOLDER = WORK / "hiero"
FILES = {name: FOLDER / name for name in ("source", "target", "links")}
LISTING, WHOLE, CONTROLS = (FOLDER / name for name in ("test.sgml", "whole.gz", "controls"))


def prepare() -> None:
    corpus = read_parallel([DATA / "bitext/europarl.en.gz"], [DATA / "bitext/europarl.es.gz"])
    split = ((a.lower().split(), b.lower().split()) for a, b in corpus if a.endswith(" ."))
    pairs = list(islice(split, PAIRS))
    tests = list(islice((own for own, _ in split if len(own) >= MIN_WORDS), 2 * SENTENCES))
    aligned = [
        (*pair, links) for pair, links in zip(pairs, link_tokens(pairs, Workers()), strict=True)
    ]
    FOLDER.mkdir(exist_ok=True)
    rows = ((source, target, [f"{s}-{t}" for s, t in links]) for source, target, links in aligned)
    for path, column in zip(FILES.values(), zip(*rows, strict=True), strict=True):
        path.write_text("".join(" ".join(row) + "\n" for row in column), "utf-8")

    sides = [source_sides(sentence) for sentence in tests]
    rules = extract(aligned, np.unique(np.concatenate(sides)))
    lines = {key: lines_of(own) for key, own in rules.items()}
    segments: list[str] = []
    whole: dict[str, None] = {}
    for sentence, keys in zip(tests, sides, strict=True):
        own = [line for key in keys.tolist() for line in lines.get(key, ())]
        if len(own) >= RULES_A_SENTENCE and (number := len(segments)) < SENTENCES:
            own = [own[n * len(own) // RULES_A_SENTENCE] for n in range(RULES_A_SENTENCE)]
            path = FOLDER / f"grammar.{number}.gz"
            path.write_bytes(gzip.compress("".join(own).encode(), 1))
            segments.append(f'<seg grammar="{path}" id="{number}"> {" ".join(sentence)} </seg>\n')
            whole |= dict.fromkeys(own)
    LISTING.write_text("".join(segments), "utf-8")
    WHOLE.write_bytes(gzip.compress("".join(islice(whole, RULES_IN_ALL)).encode(), 1))

    # As a control, each frequent one-word rule is followed by one with another's target word.
    counted = ((s, t, n) for own in rules.values() for (s, t, _), n in own.items())
    words = sorted({(s, t) for s, t, n in counted if n >= FREQUENT and " " not in s + t})
    others = words[len(words) // 2 :] + words[: len(words) // 2]
    both = (
        (s, each) for (s, t), (_, other) in zip(words, others, strict=True) for each in (t, other)
    )
    CONTROLS.write_text("".join(f"[X] ||| {s} ||| {t} ||| a=1\n" for s, t in both), "utf-8")
    trained("hiero", open_vocabulary=True, phrases=True, **FILES)


def run(title: str, grammar: object, output: str, *flags: object) -> list[object]:
    cost = timed(
        [BIN / "lexsel", "grammar", grammar, "-o", FOLDER / output, *flags], one_core=False
    )
    return [title, round(cost.seconds), round(cost.megabytes)]


if "--reuse" not in sys.argv:
    prepare()
bitext = [word for name, path in FILES.items() for word in (f"--{name}", path)]
count = len(LISTING.read_bytes().splitlines())
size = gzip.decompress(WHOLE.read_bytes()).count(b"\n")
two = [*bitext, "--similarity", "alg2-cos", "alg2-ibm"]
runs: list[tuple[Any, ...]] = [
    (f"WSD, {count:,} grammars", LISTING, "wsd", "--model", WORK / "hiero.lexsel", "--costs"),
    (f"Two similarities, {size:,} rules", WHOLE, "similar.gz", *two),
]
table(["Features", "Seconds", "Peak MB"], (run(*each) for each in runs))

run("", CONTROLS, "controlled", *bitext, "--similarity", *SIMILARITY_VARIANTS)
values = [line.split(" a=1 ")[1].split() for line in (FOLDER / "controlled").open(encoding="utf-8")]
results = []
for variant, column in zip(SIMILARITY_VARIANTS, zip(*values, strict=True), strict=True):
    real, wrong = np.array([float(each.split("=")[1]) for each in column]).reshape(-1, 2).T
    results.append([variant, median(real), median(wrong), 100 * (real > wrong).mean()])
table([f"Of {len(real):,}", "Median, real", "Median, control", "Real is higher, %"], results)
