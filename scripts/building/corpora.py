"""Finds a corpus's or a dictionary's files for a mode, by its name in the recipes."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from building import debian_text
from building.places import DATA, WORK
from lexsel_rbmt.files.writing import make_folder, write_atomically
from lexsel_rbmt.language_codes import short_code

Codes = tuple[str, str]
# Apertium's codes, where the data has others.
_IN_DATA = {"hbs": "hrv", "zlm": "zsm"}


def bitext_files(corpus: str, codes: Codes) -> list[Path]:
    """The source's file and the target's. Empty if the corpus lacks either language."""
    if corpus in debian_text.READERS:
        paths = _made(corpus, codes)
        if not all(path.exists() for path in paths):
            written(corpus, codes, debian_text.bitext(corpus, codes))
        return paths if paths[0].stat().st_size else []
    for first, second in zip(*map(_spellings, codes), strict=True):
        for folder in (f"pairs/{first}-{second}", f"pairs/{second}-{first}", "multi", "bitext"):
            paths = [DATA / folder / f"{corpus}.{name}.gz" for name in (first, second)]
            if all(path.exists() for path in paths):
                return paths
    return []


def text_files(corpus: str, code: str) -> list[Path]:
    """One language's side of a corpus, from every pair that has it."""
    names = dict.fromkeys(_spellings(code))
    return [path for name in names for path in sorted(DATA.glob(f"**/{corpus}.{name}.gz"))]


def dictionary_files(name: str, codes: Codes) -> list[Path]:
    """For `--wiktionary`: `wiktionary` itself, or a FreeDict dictionary in either direction."""
    if name == "wiktionary":
        return [DATA / f"lexical/{way}-wiktionary.txt.gz" for way in ("en-es", "es-en")]
    path = WORK / "text" / "-".join(codes) / f"freedict-{name}.txt"
    if not path.exists():
        first, second = name.split("-")
        step = 1 if first in _spellings(codes[0]) or second in _spellings(codes[1]) else -1
        entries = (entry[::step] for entry in debian_text.freedict(name))
        # Proposals go by the lemmas alone, so any part of speech will do.
        lines = (f"{a} {{n}} :: {b}" for a, b in entries if a and b and not {*"{}"} & {*a, *b})
        write_lines(path, lines)
    return [path]


def written(name: str, codes: Codes, rows: Sequence[Sequence[str]]) -> list[Path]:
    """Write these pairs of lines as a corpus, and return its files."""
    for side, path in enumerate(_made(name, codes)):
        write_lines(path, (row[side] for row in rows))
    return _made(name, codes)


def write_lines(path: Path, lines: Iterable[str]) -> None:
    make_folder(path.parent)
    write_atomically(path, (f"{line}\n".encode() for line in lines))


def _made(name: str, codes: Codes) -> list[Path]:
    return [WORK / "text" / "-".join(codes) / f"{name}.{code}" for code in codes]


def _spellings(code: str) -> tuple[str, str, str]:
    return code, _IN_DATA.get(code, code), short_code(code)
