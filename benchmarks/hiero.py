"""`lexsel grammar` on rules extracted from real Europarl pairs, which are tokenised."""

from collections import Counter
from itertools import islice

from common import BIN, DATA, WORK, timed

from lexsel_rbmt import train
from lexsel_rbmt.corpora.bitext import read_parallel
from lexsel_rbmt.training.alignment import Aligner
from lexsel_rbmt.training.rules.extraction import Occurrence, occurrences

PAIRS, MAX_WORDS = 3000, 20
SENTENCE = "the report on the european union is very important ."


def side(found: Occurrence, number: int, words: list[str]) -> str:
    holes = iter(sorted(found.holes, key=lambda hole: hole[number].start))
    symbols = found.pattern(number, words)
    return " ".join(word or f"[X,{found.holes.index(next(holes)) + 1}]" for word in symbols)


def links_of(found: Occurrence, links: list[tuple[int, int]]) -> str:
    places = [sorted(found.terminals(n) + [hole[n].start for hole in found.holes]) for n in (0, 1)]
    own = [(s, t) for s, t in links if s in found.terminals(0)]
    return " ".join(f"{places[0].index(s)}-{places[1].index(t)}" for s, t in own)


corpus = read_parallel([DATA / "bitext/europarl.en.gz"], [DATA / "bitext/europarl.es.gz"])
split = ((a.lower().split(), b.lower().split()) for a, b in corpus if a.endswith(" ."))
pairs = list(islice((pair for pair in split if len(pair[0]) <= MAX_WORDS), PAIRS))
aligned = [[(s, t) for t, s in enumerate(a.tolist()) if s >= 0] for a in Aligner().train(pairs)]
files = {name: WORK / f"hiero.{name}" for name in ("source", "target", "links")}
columns = [*zip(*pairs, strict=True), [[f"{s}-{t}" for s, t in links] for links in aligned]]
for path, rows in zip(files.values(), columns, strict=True):
    path.write_text("".join(" ".join(row) + "\n" for row in rows), "utf-8")

counts = Counter(
    (side(found, 0, source), side(found, 1, target), links_of(found, links))
    for (source, target), links in zip(pairs, aligned, strict=True)
    for found in occurrences(links)
    if found.extent == found.phrase
)
rules = [f"[X] ||| {s} ||| {t} ||| Count={n} ||| {a}\n" for (s, t, a), n in counts.items() if n > 1]
grammar, model, output = (WORK / f"hiero.{name}" for name in ("grammar", "lexsel", "out"))
grammar.write_text("".join(rules), "utf-8")
train(model, open_vocabulary=True, phrases=True, method="memm", **files)  # type: ignore[arg-type]

flags = [word for name, path in files.items() for word in (f"--{name}", path)]
command = [BIN / "lexsel", "grammar", grammar, "-o", output, "--model", model]
run = timed([*command, "--sentence", SENTENCE, *flags, "--similarity", "alg1-cos", "alg2-cos"])
lines = output.read_text("utf-8").splitlines()
matched = sum("Pty_wsd=1 " not in line for line in lines)
print(f"{len(lines):,} rules from {len(pairs):,} pairs in {run.seconds:.0f} s; {matched} match")
print(*(line for line in lines if line.split(" ||| ")[1] in ("report", "european union")), sep="\n")
