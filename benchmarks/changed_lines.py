"""Prints changed lines at random, for reading: half of news, and half of software messages.

    changed_lines.py eng-spa [SEED [MODEL]]

The pair is eng-spa or spa-eng. The messages are those of Debian's git, coreutils, dpkg, apt and
postgresql-15, none of which a built-in model has learned from.
"""

import sys
from pathlib import Path

import polib
from common import WORK
from texts import ENG_SPA

from building.scoring import compare
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models

LINES = 200
CATALOGUES = ["git", "coreutils", "dpkg", "apt", "postgres-15", "psql-15"]
# Shorter messages are mostly labels.
MIN_WORDS = 4


def messages() -> list[Path]:
    """The English file and the Spanish one."""
    rows = {
        (entry.msgid.strip(), entry.msgstr.strip())
        for name in CATALOGUES
        for entry in polib.mofile(f"/usr/share/locale/es/LC_MESSAGES/{name}.mo")
        if entry.msgstr and len(entry.msgid.split()) >= MIN_WORDS
    }
    single = sorted(row for row in rows if all(map(str.isprintable, row)))
    paths = [WORK / f"messages.{code}" for code in ("en", "es")]
    for path, lines in zip(paths, zip(*single, strict=True), strict=True):
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return paths


pair, seed, model = [*sys.argv[1:], "", ""][:3]
path, lines = Path(model or built_in_models()[pair]), list[str]()
for files in (ENG_SPA["news.dev"], messages()):
    sides = files[:: 1 if pair == "eng-spa" else -1]
    lines += compare(pair, path, sides, extend=True).changed_lines(LINES // 2, seed)
for number, line in enumerate(lines, 1):
    print(f"{number}. {line}")
