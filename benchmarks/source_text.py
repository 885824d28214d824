"""What training gains from untranslated source text, beside what the same lines gain as bitext.

python benchmarks/source_text.py [MODE or DOMAIN ...]

A mode learns from its recipe's corpora and lexicons, and is scored on flores.dev. For a domain, the
built-in eng-spa is adapted to 3,000 lines, and scored on 700 others.
"""

import random
import sys
from pathlib import Path
from typing import Any

from catalogues import messages
from common import DATA, table, trained
from texts import sides

from building.corpora import written
from building.recipes import read_recipes
from building.scoring import compare
from lexsel_rbmt.files.text_file import read_lines

MODES, DOMAINS = ["mkd-eng", "es-fr", "swe-dan"], ["PostgreSQL", "Voice commands"]
TRAINED, TESTED = 3000, 700


def gains(name: str, mode: str, test: list[Path], **options: Any) -> list[float]:
    """With the source's side alone, and with both."""
    alone = {"source": None, "target": None, "target_text": None, "source_text": options["source"]}
    models = [
        trained(f"{name}.source-text", **options | alone, progress=False),
        trained(f"{name}.bitext", **options | {"source_text": None, "judge": None}, progress=False),
    ]
    return [compare(mode, model, test, extend=True).gain() for model in models]


def of_mode(mode: str) -> list[float]:
    recipe = read_recipes()[mode]
    options = recipe.options(recipe.corpora()) | {"corrections": None}
    return gains(mode, mode, sides("flores.dev", mode), **options)


def of_domain(domain: str) -> list[float]:
    """The gains are over the built-in model."""
    if domain == "Voice commands":
        both = (read_lines(DATA / f"multi/massive.{code}.gz") for code in ("eng", "spa"))
        pairs = list(dict(row for row in zip(*both, strict=True) if all(row)).items())
        random.Random(1).shuffle(pairs)
    else:
        pairs = messages(domain)
    source, target = written(f"{domain}.train", ("eng", "spa"), pairs[TESTED:][:TRAINED])
    test = written(f"{domain}.test", ("eng", "spa"), pairs[:TESTED])
    recipe = read_recipes()["eng-spa"].options([])
    options = {name: recipe[name] for name in ("lexicon", "wordnet", "wiktionary", "judge")}
    found = gains(domain, "eng-spa", test, from_="eng-spa", source=source, target=target, **options)
    built_in = compare("eng-spa", None, test, extend=True).gain()
    return [gain - built_in for gain in found]


if __name__ == "__main__":
    names = sys.argv[1:] or MODES + DOMAINS
    rows = ([name, *(of_mode if name in read_recipes() else of_domain)(name)] for name in names)
    table(["chrF gain", "Source text", "Bitext"], rows)
