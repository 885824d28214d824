"""The words that negate a clause in each language. A model stores those of its two languages."""

from collections.abc import Iterable

from lexsel_rbmt.package_data import bundled

LISTS = bundled("data", "languages", "negating-words.tsv")


def negating_words(codes: Iterable[str]) -> list[list[str]]:
    """Return the lemmas of each language, by its code. A language that is not listed has none."""
    by_code: dict[str, list[str]] = {}
    with open(LISTS, encoding="utf-8") as file:
        for row in (line for line in file if not line.startswith("#")):
            names, lemmas = row.split("\t")
            by_code |= dict.fromkeys(names.split(), lemmas.split())
    return [[lemma.replace("_", " ") for lemma in by_code.get(code, ())] for code in codes]
