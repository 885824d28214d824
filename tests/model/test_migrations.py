"""Forms that earlier releases stored, and that no model in tests/compatibility has."""

from lexsel_rbmt.edits.propose.faults import fault_arrays
from lexsel_rbmt.model.faults import Fault
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.stage.scorers.faults import faults_of


def test_a_model_without_the_names_of_its_faults_still_lists_them(model, tmp_path):
    faults = [Fault("a<n>", "b<n><f>"), Fault("a<n>", "c<n>", "c<n><pl>")]
    arrays = fault_arrays(faults)
    assert faults_of(Model({}, arrays)) == faults
    del arrays["faults.names"]
    old = read_model(model)
    old.metadata["summary"]["faults"] = {"a<n> -> b<n><f>": 1, "a<n> -> c<n><pl>": 1}
    write_model(Model(old.metadata, old.arrays | arrays), tmp_path / "m")
    listed = [(each.candidate, bool(each.form)) for each in faults_of(read_model(tmp_path / "m"))]
    assert listed == [("b<n><f>", False), ("c<n><pl>", True)]
