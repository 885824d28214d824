"""The compiled core and its source, each run in a process of its own."""

import os
import shutil
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest
from support import PLAIN_SCORERS, ROOT, output_of, run, toy_gold

from lexsel_rbmt import core

pytestmark = pytest.mark.skipif(
    not (core.IS_COMPILED or os.environ.get("CI")), reason="the core is not compiled"
)
INTERPRETED = os.environ | {"LEXSEL_INTERPRETED": "1"}
DECISIONS = """
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from lexsel_rbmt import Selector, core
print(core.STATE)
selector, stream = Selector(**{options!r}), sys.stdin.buffer.read()
print(selector.select(stream), selector.decisions(stream))
"""


def assert_same(stream, **options):
    command = sys.executable, "-c", DECISIONS.format(options=options)
    first, second = (output_of(*command, stdin=stream, env=env) for env in (None, INTERPRETED))
    assert first.startswith("compiled\n") and "probabilities" in first
    assert second == first.replace("compiled", "interpreted", 1)


@pytest.mark.parametrize("options", [{}, {"extend": True}, {"before_rules": True}], ids=str)
def test_both_give_the_built_in_model_the_same_probabilities_to_the_last_bit(options):
    assert_same((ROOT / "data/demo/eng-spa.stream").read_bytes(), **options)


def test_and_so_for_every_scorer(full_model):
    assert_same(toy_gold(repeats=1)[0].encode(), model=str(full_model), scorers=PLAIN_SCORERS)


def test_training_warns_if_it_is_interpreted_and_gives_the_same_model(gold, tmp_path):
    command = "lexsel", "train", "-q", "--biltrans", gold[0], "--ref", gold[1], "-o"
    assert b"not compiled" not in run(*command, tmp_path / "a").stderr
    assert b"training will be slow" in run(*command, tmp_path / "b", env=INTERPRETED).stderr
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("change", ["edit", "missing file"])
def test_a_build_that_is_stale_or_partial_is_not_run(tmp_path, change):
    package = shutil.copytree(ROOT / "lexsel_rbmt", tmp_path / "lexsel_rbmt")
    code = "import lexsel_rbmt.stream.units as u; print(u.__file__[-3:], u.MAX_CANDIDATES)"
    assert output_of(sys.executable, "-B", "-c", code, cwd=tmp_path) == ".so 256\n"
    if change == "edit":
        with (package / "stream/units.py").open("a") as file:
            file.write("MAX_CANDIDATES = 7\n")
    else:
        next(package.glob(f"core/selection-beam-*{EXTENSION_SUFFIXES[0]}")).unlink()
    expected = ".py 7\n" if change == "edit" else ".py 256\n"
    assert output_of(sys.executable, "-B", "-c", code, cwd=tmp_path) == expected
