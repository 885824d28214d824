"""How often a glossary's terms come out right in software messages.

    python benchmarks/glossary.py [-v] [PAIR...]

An occurrence is any spelling of a term outside code, even where it is another part of speech. It is
right if the line has the translation in the same number, after no article of the wrong gender.
`-v` prints the lines that fail.
"""

import csv
import random
import re
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from catalogues import DOMAINS, messages
from common import BIN, DATA, WORK, table, timed

from building.scoring import runner_of
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.stage.scorers.loading import load_model

LINES_OF_EACH = 1500
# By gender and number. Spanish and Catalan share `el`, `del`, `al`, `la`, `un` and `una`.
ARTICLES = {
    "m": ["el del al un este aquest", "los unos estos els dels als uns aquests"],
    "f": ["la una esta aquesta", "las unas estas les unes aquestes"],
}
MANY_TERMS = 1000
_ENTRY = re.compile(r"([a-z ]{3,30}) \{(?:n|v|adj)\} .*:: ([a-záéíóúñ ]{3,40}?)(?: \{|,|$)")
_SIGN = r"\w%$@/<>={}\\|#&`-"


class Side(NamedTuple):
    forms: list[str]
    gender: str

    @classmethod
    def of(cls, cell: str) -> "Side":
        text, gender = (cell[:-2], cell[-1]) if cell[-2:] in (" m", " f") else (cell, "")
        return cls(text.split("/"), gender)

    @property
    def inflects_freely(self) -> bool:
        return len(self.forms) > 2 or self.forms[-1].endswith("*")


def pattern(form: str) -> str:
    text = re.escape(form).replace(r"\*", r"\w*")
    return text if form[0].isupper() else f"(?i:{text})"


def glossary(pair: str) -> list[tuple[Side, Side]]:
    lines = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()[1:]
    source, target = pair.split("-")
    return [(Side.of(row[source]), Side.of(row[target])) for row in csv.DictReader(lines)]


def text(language: str) -> list[str]:
    side = int(language == "spa")
    lines = [pair[side] for domain in DOMAINS for pair in messages(domain)[:LINES_OF_EACH]]
    office = list(read_lines(DATA / f"pairs/eng-spa/libreoffice.{language}.gz"))
    return lines + office[:: len(office) // (2 * LINES_OF_EACH)]


def occurrences(line: str, terms: list[tuple[Side, Side]]) -> Counter[tuple[int, int]]:
    """By term and form. A longer term hides those within it."""
    found: Counter[tuple[int, int]] = Counter()
    forms = [(f, n, m) for n, (own, _) in enumerate(terms) for m, f in enumerate(own.forms)]
    for form, term, number in sorted(forms, key=lambda each: -len(each[0])):
        if form.rstrip("*").lower() in line.lower() and not form.endswith("*"):
            wanted = rf"(?<![{_SIGN}])(?<!\w\.){pattern(form)}(?![{_SIGN}]|[.(]\w)"
            line, found[term, number] = re.subn(wanted, "_", line)
    return +found


def right(output: str, source: Side, target: Side, number: int) -> int:
    if source.inflects_freely or target.inflects_freely:
        return len(re.findall(rf"\b(?:{'|'.join(map(pattern, target.forms))})", output))
    is_either = len(source.forms) == 1 or len(set(source.forms)) == 1
    count = 0
    for form in dict.fromkeys(target.forms if is_either else target.forms[number : number + 1]):
        numbers = [0, 1] if len(set(target.forms)) == 1 else [target.forms.index(form)]
        fitting = {w for n in numbers for w in ARTICLES.get(target.gender, ["", ""])[n].split()}
        others = {w for own in ARTICLES.values() for each in own for w in each.split()} - fitting
        for before in re.findall(rf"(\w*) *\b{pattern(form)}\b", output):
            count += not (target.gender and before.lower() in others)
    return count


def row(pair: str) -> list[object]:
    terms, path, model = glossary(pair), WORK / "glossary.csv", WORK / f"glossary.{pair}.lexsel"
    path.write_text("".join(f"{a.forms[0]},{b.forms[0]}\n" for a, b in terms), "utf-8")
    run = timed([BIN / "lexsel", "correct", path, "--pair", pair, "-o", model], one_core=False)
    lines, runner = text(pair[:3]), runner_of(pair)
    stages = (Stage(load_model(each)) for each in (pair, model))
    _, *outputs = runner.translate(runner.streams(lines), *stages, marks=False)
    total, rights, others, changed = 0, [0, 0], 0, 0
    stems = re.compile(
        "|".join(re.escape(f.rstrip("*")[: max(len(f) - 2, 4)]) for a, _ in terms for f in a.forms),
        re.I,
    )
    for line, *versions in zip(lines, *outputs, strict=True):
        for (term, number), count in occurrences(line, terms).items():
            found = [min(right(each, *terms[term], number), count) for each in versions]
            total, rights = total + count, [a + b for a, b in zip(rights, found, strict=True)]
            if found[1] < count and "-v" in sys.argv:
                print(terms[term][0].forms[number], line, versions[1], sep="\t", file=sys.stderr)
        if not stems.search(line):
            others, changed = others + 1, changed + (versions[0] != versions[1])
    shares = [f"{each / total:.1%}" for each in rights]
    return [pair, f"{total:,}", *shares, f"{changed} of {others:,}", f"{run.seconds:.0f} s"]


def seconds_for_many() -> float:
    """For so many of Wiktionary's nouns, verbs and adjectives, half of which eng-spa lacks."""
    lines = read_lines(DATA / "lexical/en-es-wiktionary.txt.gz")
    found = {match[1]: match[2] for match in map(_ENTRY.match, lines) if match}
    rows = random.Random(1).sample(sorted(found.items()), MANY_TERMS)
    (path := WORK / "many.csv").write_text("".join(f"{a},{b}\n" for a, b in rows), "utf-8")
    command: list[object] = [BIN / "lexsel", "correct", path, "-o", WORK / "many.lexsel"]
    return timed(command, one_core=False).seconds


if __name__ == "__main__":
    pairs = [each for each in sys.argv[1:] if each != "-v"] or ["eng-spa", "eng-cat", "spa-eng"]
    headings = ["Occurrences", "Built-in", "With the glossary", "Other lines changed", "Time"]
    table(["Pair", *headings], map(row, pairs))
    print(f"\n{MANY_TERMS:,} terms take {seconds_for_many():.0f} s.")
