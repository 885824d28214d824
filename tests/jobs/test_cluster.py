"""Training on real Dask processes, on loopback."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import Client
from scale_support import finished, sentences, start_training, wait_for, written
from support import BIN, MULTILINGUAL, ROOT, assert_fails, needs, needs_encoder, run

from lexsel_rbmt import LexselError
from lexsel_rbmt.arrays import offsets_of
from lexsel_rbmt.code_version import code_version
from lexsel_rbmt.edits.trials.judge import Comparison, Judge
from lexsel_rbmt.jobs import cluster as cluster_module
from lexsel_rbmt.jobs.cache import open_value_store
from lexsel_rbmt.jobs.launch import open_workers
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.encoder.weights import identify


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def worker(self, **variables):
        return self._start("worker", self.address, "--nthreads", "2", "--no-nanny", **variables)

    def _start(self, *arguments, **variables):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(
            [BIN / "dask", *arguments, *local],
            cwd=self._folder,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self._folder)} | variables,
            stderr=subprocess.DEVNULL,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@needs("eng-spa")
def test_a_killed_worker_changes_no_byte_of_the_model(cluster, tmp_path):
    files = written(tmp_path, *sentences(400))
    doomed = cluster.worker()
    finished(start_training(files, "-j1", "-o", tmp_path / "alone"))
    with Client(cluster.address, set_as_default=False) as client:
        (address,) = wait_for(client.nthreads)
        cluster.worker()
        client.wait_for_workers(2)
        training = start_training(files, "--scheduler", cluster.address, "-o", tmp_path / "spread")
        wait_for(lambda: client.processing()[address])
        doomed.kill()
        assert "has 2 workers" in finished(training)
        (survivor,) = client.run(lambda dask_worker: dask_worker.state.executed_count).values()
    # More than the eight shards, so the fits ran there too.
    assert survivor > 8
    assert (tmp_path / "spread").read_bytes() == (tmp_path / "alone").read_bytes()


@needs_encoder
def test_the_judge_gives_the_same_verdicts_on_a_worker(cluster):
    asked = [Comparison("The boy drank milk.", "El chico bebió vino.", "El chico bebió leche.")]
    cluster.worker()
    with (
        open_workers(None, cluster.address, Progress()) as workers,
        open_value_store(None, "verdicts") as store,
        Client(cluster.address, set_as_default=False) as client,
    ):
        spread = Judge(identify(MULTILINGUAL), store, workers).gains(asked)
        assert all(client.run(lambda: "torch" in sys.modules).values())
    with open_value_store(None, "verdicts") as store:
        assert Judge(identify(MULTILINGUAL), store, Workers(1)).gains(asked) == spread > 0


def test_faults_of_the_cluster_get_a_message(cluster, monkeypatch):
    with open_workers(None, cluster.address, Progress()) as workers:
        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "WORKER_SECONDS", 1)
            with pytest.raises(LexselError, match="no worker"):
                list(workers.map(abs, [(-1,)]))
        cluster.worker()
        assert list(workers.map(abs, [(-n,) for n in range(9)])) == list(range(9))
        cluster.scheduler.kill()
        cluster.scheduler.wait()
        with pytest.raises(LexselError, match="lost the scheduler"):
            list(workers.map(abs, [(-1,)]))


def test_a_worker_with_other_code_of_the_same_release_is_refused(cluster, tmp_path):
    package = shutil.copytree(ROOT / "lexsel_rbmt", tmp_path / "other/lexsel_rbmt")
    source = (package / "arrays.py").read_text()
    (package / "arrays.py").write_text(source.replace("def offsets_of(", "def renamed("))
    cluster.worker(PYTHONPATH=str(package.parent))
    message = f"a worker has lexsel .* has: lexsel {re.escape(code_version())}"
    with (
        open_workers(None, cluster.address, Progress()) as workers,
        pytest.raises(LexselError, match=message),
    ):
        list(workers.map(offsets_of, [([1, 1],)]))


def test_a_scheduler_that_is_not_there(cluster, gold, tmp_path, monkeypatch):
    cluster.scheduler.kill()
    cluster.scheduler.wait()
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 1)
    with (
        pytest.raises(LexselError, match="no Dask scheduler"),
        open_workers(None, cluster.address, Progress()),
    ):
        pass
    flags = ["--biltrans", gold[0], "--ref", gold[1], "-o", tmp_path / "m", "--scheduler", ""]
    assert_fails(run("lexsel", "train", *flags), 1, "address is empty")
    assert_fails(run("lexsel", "train", *flags, "-j2"), 2, "--jobs")
