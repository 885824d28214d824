"""The analysers' accuracy against Apertium's gold and programs, and their speed."""

import re
import time
from collections import Counter

from common import BIN, DATA, WORK, timed, unpacked

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.morphology.streams import tokenise
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_reading, split_unit

LEXICON = DATA / "guarani/grn-spa.dix"
CONTENT_PART = re.compile(r"(?:^|\+)([^+<]*)<(?:n|v|adj)>")


def report(title: str, counts: Counter[str]) -> None:
    shares = (f"{name} {100 * counts[name] / counts['tokens']:.1f}%" for name in ("best", "any"))
    mean = counts["analyses"] / counts["tokens"]
    print(f"{title}: {counts['tokens']:,} tokens; {', '.join(shares)}; {mean:.2f} analyses a token")


guarani, counts = Morphology("grn", [LEXICON], loose=True), Counter[str]()
for path in sorted((DATA / "guarani").glob("*.ref")):
    for line in read_lines(path):
        if (unit := re.fullmatch(r"\^(.+?)/(.*)\$", line.strip())) and (
            part := CONTENT_PART.search(unit[2])
        ):
            found = guarani.analyse(unit[1])
            roots = [analysis.root for analysis in found] or [guarani.normalise(unit[1])]
            gold = guarani.normalise(part[1])
            counts.update(tokens=1, best=roots[0] == gold, any=gold in roots, analyses=len(found))
report("Guarani roots", counts)

# A token is a verb if the pair's tagger says so, and the lemma is the one that it picks.
morph, tagger = find_mode("spa-eng").up_to_lookup()[:2]
lines = [deformat(line) for line in read_lines(DATA / "gold/europarl.dev.es")]
spanish, counts = Morphology("spa"), Counter[str]()
for text in analyse([morph, [tagger[0], "-p", *tagger[1:]]], lines):
    for surface, reading in (split_unit(u) or ["", ""] for u in scan(text).units if u):
        lemma, tags = parse_reading(reading.partition("+")[0].partition("#")[0])
        if tags and tags[0].startswith("vb"):
            # Of a multiword such as "tener en cuenta", the first word is the verb.
            found = spanish.analyse(surface.split()[0])
            verbs = [a.root for a in found if str(a.features["pos"]).startswith("vb")]
            gold = lemma.lower().split()[0]
            counts.update(
                tokens=1, best=verbs[:1] == [gold], any=gold in verbs, analyses=len(found)
            )
report("Spanish verb lemmas", counts)

text_file, empty = WORK / "guarani.txt", WORK / "empty.txt"
text_file.write_bytes(unpacked(DATA / "guarani/train.gn.gz"))
empty.write_text("che\n")
tokens = [token for token in tokenise(text_file.read_text("utf-8")) if token[0].isalnum()]
command = [BIN / "lexsel", "morph", "analyse", "grn", "--lexicon", LEXICON, "--roots"]
print(f"Ready in {timed(command, empty).seconds:.2f} s")
print(f"Running text: {len(tokens) / timed(command, text_file).seconds:,.0f} tokens a second")
fresh, words, start = Morphology("grn", [LEXICON], loose=True), set(tokens), time.perf_counter()
for word in words:
    fresh.analyse(word)
print(f"Distinct words: {len(words) / (time.perf_counter() - start):,.0f} a second")
