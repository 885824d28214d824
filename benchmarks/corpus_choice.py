"""What each part of a mode's recipe is worth, on news that is held out from NTREX.

    corpus_choice.py MODE [CORPUS...]

The recipe is tried whole, without each of its parts, and with each CORPUS added.
"""

import sys
from collections.abc import Iterator

from common import table, trained

from building.models import advised_placement
from building.recipes import Recipe, read_recipes
from building.scoring import compare
from lexsel_rbmt.model.file import read_model


def variants(recipe: Recipe, more: list[str]) -> Iterator[tuple[str, Recipe]]:
    yield "All", recipe
    for name in recipe.bitext[1:]:
        yield f"Less {name}", recipe._replace(bitext=[n for n in recipe.bitext if n != name])
    if recipe.target_text:
        yield "Less the target text", recipe._replace(target_text=())
    if recipe.dictionaries:
        yield "Less the dictionaries", recipe._replace(dictionaries=())
    for name in more:
        yield f"With {name}", recipe._replace(bitext=[*recipe.bitext, name])


def row(title: str, recipe: Recipe) -> list[object]:
    corpora, news = recipe.split()
    model = trained("corpus-choice", **recipe.options(corpora), progress=False)
    placement = advised_placement(read_model(model).metadata["summary"])
    gain = compare(recipe.mode, model, news, placement, extend=True).gain()
    return [title, f"{gain:+z.2f}", model.stat().st_size / 1e6]


mode, *added = sys.argv[1:]
whole = read_recipes()[mode]
whole = whole._replace(bitext=sorted(whole.bitext, key=lambda name: name != "ntrex"))
table([mode, "chrF", "MB"], (row(*each) for each in variants(whole, added)))
