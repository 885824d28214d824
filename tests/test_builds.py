"""The compiled modules and their source, each run in a process of its own."""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest
from support import PLAIN_SCORERS, ROOT, output_of, run, toy_gold

from lexsel_rbmt.buffers import IS_COMPILED

pytestmark = pytest.mark.skipif(
    not (IS_COMPILED or os.environ.get("CI")), reason="lexsel is not compiled"
)
DECISIONS = """
import sys
from lexsel_rbmt import Selector, buffers
print(buffers.IS_COMPILED)
selector, stream = Selector(**{options!r}), sys.stdin.buffer.read()
print(selector.select(stream), selector.decisions(stream))
"""


@pytest.fixture(scope="module")
def interpreted(tmp_path_factory):
    """The environment in which lexsel runs as it does where there is no compiler."""
    folder = tmp_path_factory.mktemp("uncompiled")
    output_of(str(ROOT / "scripts/copy-uncompiled"), folder)
    return os.environ | {"PYTHONPATH": str(folder)}


def assert_same(interpreted, stream, **options):
    command = sys.executable, "-P", "-c", DECISIONS.format(options=options)
    first, second = (output_of(*command, stdin=stream, env=env) for env in (None, interpreted))
    assert first.startswith("True\n") and "probabilities" in first
    assert second == first.replace("True", "False", 1)


@pytest.mark.parametrize("options", [{}, {"extend": True}, {"before_rules": True}], ids=str)
def test_both_give_the_built_in_model_the_same_probabilities_to_the_last_bit(interpreted, options):
    assert_same(interpreted, (ROOT / "data/demo/eng-spa.stream").read_bytes(), **options)


def test_and_so_for_every_scorer(interpreted, full_model):
    stream = toy_gold(repeats=1)[0].encode()
    assert_same(interpreted, stream, model=str(full_model), scorers=PLAIN_SCORERS)


def test_training_warns_if_it_is_interpreted_and_gives_the_same_model(interpreted, gold, tmp_path):
    command = "lexsel", "train", "-q", "--biltrans", gold[0], "--ref", gold[1], "-o"
    assert b"not compiled" not in run(*command, tmp_path / "a").stderr
    assert b"training will be slow" in run(*command, tmp_path / "b", env=interpreted).stderr
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_every_module_with_a_pxd_file_has_been_built_since_its_last_edit():
    """Python runs a compiled module in the place of its source, even if that is newer."""
    declarations = sorted((ROOT / "lexsel_rbmt").rglob("*.pxd"))
    assert declarations
    for path in declarations:
        edited = max(each.stat().st_mtime for each in (path, path.with_suffix(".py")))
        built = path.with_suffix(EXTENSION_SUFFIXES[0]).stat().st_mtime
        assert built >= edited, f"{path.stem} has changed. Run `make install`."
