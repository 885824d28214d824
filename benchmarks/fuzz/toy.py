"""What the targets share: a small model with every kind of part, and inputs that grow."""

import json
import re
from functools import cache
from pathlib import Path
from unittest.mock import patch
from zlib import crc32

from lexsel_rbmt import train
from lexsel_rbmt.stage.scorers import trained_scorers

_PAIRS = [
    ("the river bank floods", "la orilla río rebosa", "0-0 1-2 2-1 3-3"),
    ("the money bank lends", "el banco dinero presta", "0-0 1-2 2-1 3-3"),
    ("the old river bank", "la vieja orilla río", "0-0 1-1 2-3 3-2"),
    ("the old money bank", "el antiguo banco dinero", "0-0 1-1 2-3 3-2"),
    ("river water floods", "agua río rebosa", "0-1 1-0 2-2"),
]
_SENSES = """bank {n} (the land beside flowing water) :: orilla
bank {n} (a firm that keeps coins) :: banco
river {n} (flowing water) :: río
money {n} (coins) :: dinero
"""
TOY_SCORERS = sorted(set(trained_scorers()) - {"graph-wordnet"})
TOY_STREAM = (
    "^the/la/el$ ^old/vieja/antiguo$ ^river/río$ ^bank/orilla/banco/ribera$ ^floods/rebosa$"
    "^.<sent>/.<sent>$ ^the/la/el$ ^money/dinero$ ^bank/orilla/banco$ ^new/a/b/c/d/e/f/g$\n"
).encode()
STORED = Path(__file__).parents[2] / "tests/compatibility"
_REPEAT = re.compile(rb"\x01([^\x01\x02]{1,40})\x02([\x00-\x11])")


@cache
def toy_model(folder: Path) -> Path:
    names = ("source", "target", "links")
    for name, lines in zip(names, zip(*_PAIRS * 40, strict=True), strict=True):
        (folder / name).write_text("\n".join(lines), "utf-8")
    (folder / "wiktionary").write_text(_SENSES, "utf-8")
    with patch.multiple("lexsel_rbmt.training.fitting.vectors", MIN_TOKENS=0, DIMENSIONS=4):
        train(
            folder / "toy.lexsel",
            jobs=1,
            open_vocabulary=True,
            phrases=True,
            languages=("en", "es"),
            scorers=TOY_SCORERS,
            source=folder / "source",
            target=folder / "target",
            links=folder / "links",
            wiktionary=folder / "wiktionary",
        )
    return folder / "toy.lexsel"


def stored_stream(name: str) -> bytes:
    """The stream that a stored model is tested on."""
    return str(json.loads((STORED / f"expected-{name}.json").read_bytes())["stream"]).encode()


def repeated(text: bytes, power: int) -> bytes:
    """What `grown` turns into 2**power copies of the text."""
    return b"\x01%s\x02%c" % (text, power)


def grown(data: bytes, most: int) -> bytes:
    """Lets a short input reach the limits, and show up what takes quadratic time."""
    return _REPEAT.sub(lambda m: m[1] * min(1 << m[2][0], most // len(m[1])), data, count=2)


def grown_at_times(data: bytes) -> bytes:
    """Long inputs are slow, so only one in eight is let grow far."""
    return grown(data, 200 if crc32(data) % 8 else 1 << 17)
