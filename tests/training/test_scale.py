"""Shards, the work folder, and runs that do not get to their end."""

import os
import resource
import signal
import zlib

import numpy as np
import pytest
from scale_support import finished, sentences, start_training, wait_for, written
from support import SENTENCES, fitted, needs, toy_examples

from lexsel_rbmt import train
from lexsel_rbmt.examples import examples as examples_module
from lexsel_rbmt.examples.analysis import lines as lines_module
from lexsel_rbmt.examples.analysis import shards
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.stage.scorers import trained_scorers
from lexsel_rbmt.training.fitting import maxent, vectors
from lexsel_rbmt.training.fitting.counting import Tally


def test_shards_give_the_model_of_the_whole(monkeypatch):
    monkeypatch.setattr(vectors, "MIN_TOKENS", 0)
    monkeypatch.setattr(vectors, "DIMENSIONS", 4)
    scorers = [
        n for n in trained_scorers() if n == "graph-cooccurrence" or not n.startswith("graph")
    ]

    def arrays():
        examples = toy_examples()
        return fitted(examples.only(np.arange(len(examples.used)) % 7 > 0), scorers).arrays

    whole = arrays()
    monkeypatch.setattr(lines_module, "SHARD_WORDS", 50)
    monkeypatch.setattr(maxent, "HELD_VECTORS", 10)
    monkeypatch.setattr(maxent, "VECTORS_AT_ONCE", 7)
    assert len(list(toy_examples().shards())) > 10
    sharded = arrays()
    assert sharded.keys() == whole.keys()
    for name, array in sharded.items():
        # Sums in another order round differently, but keys and ids must be the very same.
        if array.dtype.kind == "f":
            np.testing.assert_allclose(array, whole[name], rtol=1e-3, atol=1e-3, err_msg=name)
        else:
            np.testing.assert_array_equal(array, whole[name], name)


def test_a_sample_keeps_each_answer_with_its_words(monkeypatch):
    monkeypatch.setattr(examples_module, "SAMPLE_LINES", 30)
    monkeypatch.setattr(examples_module, "STRETCH_LINES", 5)
    examples = toy_examples(SENTENCES, 12)
    sample = examples.sample(examples.used)
    assert list(sample.documents) == [n for n in range(120) if n % 20 < 5]
    assert list(sample.whole_target.ids[sample.units.answer_places]) == list(sample.answer_labels)
    assert list(sample.positions) == list(sample.text.ambiguous())


def test_a_full_tally_forgets_the_rarest():
    tally = Tally(3)
    for keys in ([5, 5, 1], [], [9, 5, 9, 2]):
        tally.add(np.array(keys, int))
    assert (list(tally.keys), list(tally.counts)) == ([5, 9], [3, 2])


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("lines", [[b"^a$[ ]^b$ ^a$", b"", b"^\xff$"], [b""]])
def test_a_side_is_the_same_once_packed(lines, marked):
    side = side_of(lines, marked)
    for name, theirs in vars(Side.unpacked(side.packed())).items():
        assert np.array_equal(getattr(side, name), theirs)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """A corpus, its work folder, and its model's bytes."""
    folder = tmp_path_factory.mktemp("corpus")
    files = written(folder, *sentences(400))
    finished(start_training(files, "-j1", "--work", folder / "work", "-o", folder / "model"))
    return files, folder / "work", (folder / "model").read_bytes()


@needs("eng-spa")
def test_a_killed_run_resumes_to_the_same_bytes(unbroken, tmp_path):
    files, _, expected = unbroken
    model, work = tmp_path / "model", tmp_path / "work"
    model.write_bytes(b"old")
    for point in ("Analysing", "some shards", "Fitting"):
        with start_training(files, "--work", work, "-o", model, start_new_session=True) as process:
            if point == "some shards":
                wait_for(lambda: len(list(work.glob("*.shard"))) > 1)
            else:
                assert any(line.startswith(point.encode()) for line in process.stderr)
            os.killpg(process.pid, signal.SIGKILL)
        assert model.read_bytes() == b"old"
    damaged = next(work.glob("*.shard"))
    damaged.write_bytes(damaged.read_bytes()[:-9])
    log = finished(start_training(files, "--work", work, "-o", model))
    assert "7 of 8 shards are analysed already" in log
    assert model.read_bytes() == expected


@needs("eng-spa")
@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
def test_the_work_folder_goes_by_content(tmp_path, monkeypatch):
    source, target = sentences(60)
    options = {"pair": "eng-spa", "work": tmp_path / "work", "jobs": 1}
    train(tmp_path / "m", scorers="frequency", **written(tmp_path, source, target), **options)
    analysed, analyse = [], shards._analysed
    monkeypatch.setattr(shards, "_analysed", lambda *task: analysed.append(task) or analyse(*task))
    (tmp_path / "moved").mkdir()
    files = written(tmp_path / "moved", source, ["Otra cosa.", *target[1:]])
    train(tmp_path / "m", method="hmm1", seed=2, **files, **options)
    assert [zlib.decompress(text)[:13] for *_, text in analysed] == [b'["Otra cosa."']


@needs("eng-spa")
@pytest.mark.parametrize("analysed", [False, True])
def test_a_full_disk_leaves_the_old_model_whole(unbroken, tmp_path, analysed):
    files, work, _ = unbroken
    (tmp_path / "model").write_bytes(b"old")

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    flags = ["-q", "-j1", "-o", tmp_path / "model", *["--work", work] * analysed]
    process = start_training(files, *flags, preexec_fn=fill)
    (message,) = process.communicate(timeout=300)[1].decode().splitlines()
    assert process.returncode == 1
    assert "cannot write" in message
    assert "Free some space" in message
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("model", b"old")]
