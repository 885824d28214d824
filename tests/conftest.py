import pytest
from hypothesis import HealthCheck, settings
from support import toy_gold

from lexsel_rbmt import train

settings.register_profile(
    "lexsel",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("lexsel")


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
