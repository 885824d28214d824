"""The edits of earlier formats become rows of the one table, and none is lost on the way."""

from collections import Counter

import pytest
from support import ROOT

from lexsel_rbmt import Selector
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import FORMAT_VERSION, read_model, write_model

FOLDER = ROOT / "tests/compatibility"
STORED = [*sorted(FOLDER.glob("*.lexsel")), ROOT / "data/models/eng-spa.lexsel"]


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("v1", "prefer/user:1"),
        (
            "7908e13-corrected",
            "offer/corpus:5 offer/user:1 forbid/pair:1 forbid/user:1 prefer/user:2",
        ),
        (
            "effe73b-corrected",
            "offer/corpus:5 offer/user:1 forbid/pair:3 forbid/user:2 prefer/user:2 "
            "settle/corpus:3 settle/user:9",
        ),
    ],
)
def test_every_kind_of_edit_is_read(name, kinds):
    edits = EditTable(read_model(FOLDER / f"{name}.lexsel"))
    counts = Counter(f"{edit.force}/{edit.origin}" for edit in edits)
    assert {f"{kind}:{count}" for kind, count in counts.items()} == set(kinds.split())


def test_format_1_stored_only_hashes_of_its_faults_and_they_get_their_names_back():
    (fault,) = EditTable(read_model(FOLDER / "7908e13-extend.lexsel")).select(Force.FORBID)
    assert (fault.word, fault.candidate, fault.condition.form) == ("catch<n>", "haul<n>", "")


@pytest.mark.filterwarnings("ignore:.*for another")
@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_migrated_model_is_written_in_todays_format_and_stays_the_same(path, tmp_path):
    old = read_model(path)
    write_model(old, tmp_path / "m")
    new = read_model(tmp_path / "m")
    assert new.stamp.format_version == FORMAT_VERSION
    assert not any("earlier" in name for name in new.arrays)
    assert list(EditTable(new)) == list(EditTable(old))
    stream = (ROOT / "data/demo/eng-spa.stream").read_bytes()
    before, after = (Selector(each, join_terms=True).select(stream) for each in (old, new))
    assert before == after
