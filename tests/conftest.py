import os
from dataclasses import asdict
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from learned_pair import learned_pair  # noqa: F401
from support import (
    FAULT,
    LIMITED,
    adaptation_arrays,
    fitted,
    guard_arrays,
    stream,
    toy_examples,
    toy_gold,
    toy_resources,
)

from lexsel_rbmt import train
from lexsel_rbmt.edits.propose.corrections.locating import locate
from lexsel_rbmt.edits.propose.corrections.overlay import with_corrections
from lexsel_rbmt.model.file import write_model
from lexsel_rbmt.readers.corrections.correction_file import Correction
from lexsel_rbmt.stage.scorers import trained_scorers
from lexsel_rbmt.training.fitting import vectors
from lexsel_rbmt.training.settings import Settings

settings.register_profile(
    "lexsel",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("lexsel")
SLOW_FILES = ("test_install.py", "test_manual.py", "test_cluster.py", "test_scale.py")


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no worker is left with one when the other is done."""
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        # Encoders are large, and stay where they were fetched to.
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huggingface")
        patch.setenv("HF_HOME", os.environ.get("HF_HOME", str(usual)))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def gold(tmp_path_factory):
    """The paths of a small ambiguous stream and of its reference."""
    folder = tmp_path_factory.mktemp("gold")
    for name, text in zip(("src", "ref"), toy_gold(), strict=True):
        (folder / name).write_text(text, "utf-8")
    return folder / "src", folder / "ref"


@pytest.fixture(scope="session")
def model(gold, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "toy.lexsel"
    train(path, biltrans=gold[0], ref=gold[1])
    return path


@pytest.fixture(scope="session")
def full_model(tmp_path_factory):
    """A toy model that stores every scorer, word vectors and corrections."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vectors, "MIN_TOKENS", 0)
        patch.setattr(vectors, "DIMENSIONS", 4)
        model = fitted(toy_examples(), trained_scorers(), toy_resources())
    model.metadata |= {
        "settings": asdict(Settings()),
        "mixes": [{name: [0.5] * 4 for name in trained_scorers()}],
        "methods": {"mix": {"frequency": [1.0] * 4}},
    }
    model.arrays |= guard_arrays(toy_examples())
    model.arrays |= adaptation_arrays(model)
    model.metadata["mixes"][0] |= {
        name: [0.5] * 4 for name in ("order", "faults", "cues", "adaptation")
    }
    corrections = [
        Correction("", stream(sentence), word, None, translation)
        for sentence, word, translation in [
            ("river bank", "bank", "orilla"),
            ("sea old seal .", "seal", "precinto"),
        ]
    ]
    model = with_corrections(model, locate(corrections, None), [FAULT, LIMITED])
    path = tmp_path_factory.mktemp("model") / "full.lexsel"
    write_model(model, path)
    return path
