"""`lexsel grammar` on rules extracted from real Europarl pairs, which are tokenised."""

from collections import Counter
from itertools import islice
from statistics import median

from common import BIN, DATA, WORK, table, timed

from lexsel_rbmt import train
from lexsel_rbmt.alignment.links import link_tokens
from lexsel_rbmt.corpora.bitext import read_parallel
from lexsel_rbmt.hiero.extraction import RuleInstance, rule_instances
from lexsel_rbmt.scorers.similarity import SIMILARITY_VARIANTS

PAIRS, MAX_WORDS = 3000, 20
SENTENCE = "the report on the european union is very important ."
SHOWN = ("report", "european union", "very important", "house")


def side(found: RuleInstance, number: int, words: list[str]) -> str:
    holes = iter(sorted(found.holes, key=lambda hole: hole[number].start))
    symbols = found.pattern(number, words)
    return " ".join(word or f"[X,{found.holes.index(next(holes)) + 1}]" for word in symbols)


def links_of(found: RuleInstance, links: list[tuple[int, int]]) -> str:
    places = [sorted(found.terminals(n) + [hole[n].start for hole in found.holes]) for n in (0, 1)]
    own = [(s, t) for s, t in links if s in found.terminals(0)]
    return " ".join(f"{places[0].index(s)}-{places[1].index(t)}" for s, t in own)


corpus = read_parallel([DATA / "bitext/europarl.en.gz"], [DATA / "bitext/europarl.es.gz"])
split = ((a.lower().split(), b.lower().split()) for a, b in corpus if a.endswith(" ."))
pairs = list(islice((pair for pair in split if len(pair[0]) <= MAX_WORDS), PAIRS))
aligned = list(link_tokens(pairs))
files = {name: WORK / f"hiero.{name}" for name in ("source", "target", "links")}
columns = [*zip(*pairs, strict=True), [[f"{s}-{t}" for s, t in links] for links in aligned]]
for path, rows in zip(files.values(), columns, strict=True):
    path.write_text("".join(" ".join(row) + "\n" for row in rows), "utf-8")

# A rule is counted once for each pair that has it.
counts: Counter[tuple[str, str, str]] = Counter()
for (source, target), links in zip(pairs, aligned, strict=True):
    whole = [found for found in rule_instances(links) if found.extent == found.phrase]
    one_of_each = {found.sides(source, target): found for found in whole}.values()
    counts.update((side(f, 0, source), side(f, 1, target), links_of(f, links)) for f in one_of_each)
rules = [f"[X] ||| {s} ||| {t} ||| Count={n} ||| {a}\n" for (s, t, a), n in counts.items() if n > 1]
grammar, model, output = (WORK / f"hiero.{name}" for name in ("grammar", "lexsel", "out"))
grammar.write_text("".join(rules), "utf-8")
train(model, open_vocabulary=True, phrases=True, method="memm", **files)  # type: ignore[arg-type]

# As a control, each one-word rule also gets the target side of a rule for another word.
words = sorted({(s, t) for (s, t, _), n in counts.items() if n > 4 and " " not in s + t})
others = words[len(words) // 2 :] + words[: len(words) // 2]
with grammar.open("a", encoding="utf-8") as file:
    for (word, _), (_, other) in zip(words, others, strict=True):
        file.write(f"[X] ||| {word} ||| {other} ||| Count=0 ||| 0-0\n")

flags = [word for name, path in files.items() for word in (f"--{name}", path)]
command = [BIN / "lexsel", "grammar", grammar, "-o", output, "--model", model]
run = timed([*command, "--sentence", SENTENCE, *flags, "--similarity", *SIMILARITY_VARIANTS])
lines = output.read_text("utf-8").splitlines()
matched = sum("Pty_wsd=1 " not in line for line in lines)
print(f"{len(rules):,} rules and {len(words)} controls from {len(pairs):,} pairs; {matched} match")
print(f"{run.seconds:.0f} s, {run.megabytes:.0f} MB")
print(*(line for line in lines if line.split(" ||| ")[1] in SHOWN), sep="\n")

fields = [line.split(" ||| ") for line in lines]
values = {(f[1], f[2]): dict(feature.split("=") for feature in f[3].split()) for f in fields}
rows = []
for variant in SIMILARITY_VARIANTS:
    name = f"LogSim_{variant.replace('-', '_')}"
    real = [float(values[pair][name]) for pair in words]
    wrong = [float(values[s, t][name]) for (s, _), (_, t) in zip(words, others, strict=True)]
    wins = sum(a > b for a, b in zip(real, wrong, strict=True))
    rows.append([variant, median(real), median(wrong), 100 * wins / len(words)])
table(["Variant", "Median, real", "Median, control", "Real is higher, %"], rows)
