from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
from support import PLAIN_SCORERS, stream

from lexsel_rbmt import Selector
from lexsel_rbmt.stage import scorers
from lexsel_rbmt.stage.scorers import all_scorers, scorers_in
from lexsel_rbmt.stage.scorers.base import Scorer

BASES = ("base", "linear")


@pytest.mark.parametrize("name", PLAIN_SCORERS)
def test_every_scorer_of_the_full_model_has_an_opinion(full_model, name):
    """Otherwise the tests that run them all would pass whatever it did."""
    text = "\0".join(map(stream, ["river bank", "money bank .", "sea old seal ."])).encode()
    decisions = Selector(full_model, scorers=name).decisions(text)
    assert any(max(each.probabilities) > min(each.probabilities) for each in decisions)


def test_every_file_with_a_scorer_is_listed():
    files = Path(scorers.__file__).parent.glob("[a-z]*.py")
    modules = [import_module(f"{scorers.__name__}.{f.stem}") for f in files if f.stem not in BASES]
    assert {name for module in modules for name in scorers_in(module)} == set(all_scorers())


def test_an_incomplete_scorer_is_refused():
    module = ModuleType(__name__)
    module.Toy = type("Toy", (Scorer,), {"__module__": __name__, "name": "toy", "parts": ()})
    with pytest.raises(TypeError, match="Toy must define needs, fallback, score"):
        scorers_in(module)
