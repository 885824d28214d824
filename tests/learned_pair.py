"""A toy pair and an `--extend` model of it, for the tests of the maintainer's tools."""

import pytest
from toy_pair import ENTRIES, SOURCE_WORDS, TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import train

TARGET = (
    f"{TARGET_WORDS} ferry.n.f paddle.n.m mesh.n.f cord.n.m sail.n.f above.pr vault sheet.n.f"
    " brook gain.n.f"
)
BIDIX = (
    f"{ENTRIES} net:mesh.n.m rope:cord.n.m canvas:sail.n.f up.pr:above.pr catch:haul catch:gain.n.f"
)
ROWS = [
    # An unambiguous word, one that the bidix lacks, and one whose entry has the wrong gender.
    ("river boat.", "stream ferry."),
    ("coin oar.", "penny paddle."),
    ("coin net.", "penny mesh."),
    ("money up coin.", "cash penny."),
    ("boat up river.", "ship above stream."),
    # A first candidate that the generator lacks.
    ("coin catch.", "penny gain."),
    ("coin coin bank.", "penny penny vault."),
    ("canvas rope.", "sail cord."),
]


@pytest.fixture(scope="session")
def learned_pair(tmp_path_factory):
    """The pair, whose rule makes `bank` a `shore` after `boat`, and the model's path."""
    source = f"{SOURCE_WORDS} oar net rope canvas catch up.pr"
    pair = ToyPair(tmp_path_factory.mktemp("pair"), source, TARGET, BIDIX, "boat+bank:shore")
    rows = bank_rows(200) + ROWS * 40
    rows = [rows[n * 7 % len(rows)] for n in range(len(rows))]
    train(pair.folder / "m", jobs=1, extend=True, **pair.keywords, **pair.bitext(rows))
    return pair, pair.folder / "m"
