"""Finds a corpus's or a dictionary's files for a mode, by its name in the recipes."""

from collections.abc import Iterable, Sequence
from itertools import chain, product
from pathlib import Path

from building import debian_text
from building.places import DATA, WORDNET, WORK
from lexsel_rbmt.examples.analysis.corpus import NO_FILE
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.files.writing import make_folder, write_atomically
from lexsel_rbmt.language_codes import short_code
from lexsel_rbmt.readers.tables.spreadsheet import tsv_cell

Codes = tuple[str, str]
# Apertium's codes, where the data has others.
_IN_DATA = {"hbs": "hrv", "hbs_SR": "srp_Latn", "hbs_BS": "bos", "zlm": "zsm"}
_LATIN = "a b v g d đ e ž z i j k l lj m n nj o p r s t ć u f h c č dž š"
_SERBIAN = dict(zip("абвгдђежзијклљмнњопрстћуфхцчџш", _LATIN.split(), strict=True))
_TO_LATIN = str.maketrans(_SERBIAN | {a.upper(): b.title() for a, b in _SERBIAN.items()})


def bitext_files(corpus: str, codes: Codes) -> list[Path]:
    """The source's file and the target's. Empty if the corpus lacks either language."""
    if corpus in debian_text.READERS:
        paths = _made(corpus, codes)
        if not all(path.exists() for path in paths):
            written(corpus, codes, debian_text.bitext(corpus, codes))
        return paths if paths[0].stat().st_size else []
    if codes[1] == "hbs_SR" and (cyrillic := bitext_files(corpus, (codes[0], "srp"))):
        rows = zip(*map(read_lines, cyrillic), strict=True)
        return written(corpus, codes, [(a, b.translate(_TO_LATIN)) for a, b in rows])
    for first, second in product(*map(_spellings, codes)):
        for folder in (f"pairs/{first}-{second}", f"pairs/{second}-{first}", "multi", "bitext"):
            paths = [DATA / folder / f"{corpus}.{name}.gz" for name in (first, second)]
            if all(path.exists() for path in paths):
                return paths
    return []


def text_files(corpus: str, code: str) -> list[Path]:
    """One language's side of a corpus, from every pair that has it."""
    return [
        path for name in _spellings(code) for path in sorted(DATA.glob(f"**/{corpus}.{name}.gz"))
    ]


def lexicon_files(codes: Codes) -> list[Path]:
    """Every table of word pairs that the data has for two languages, but those for scoring."""
    pairs = {
        "-".join(names[::step]) for names in product(*map(_spellings, codes)) for step in (1, -1)
    }
    found = (path for pair in pairs for path in DATA.glob(f"lexicons/*.{pair}.tsv.gz"))
    return sorted(path for path in found if not path.name.startswith("judged."))


def freedict_file(name: str) -> Path:
    """A FreeDict dictionary such as `isl-eng`, as a table of word pairs."""
    path = WORK / "text" / f"freedict.{name}.tsv"
    if not path.exists():
        entries = (entry for entry in debian_text.freedict(name) if all(entry))
        write_lines(path, ("\t".join(map(tsv_cell, entry)) for entry in entries))
    return path


def wordnet_files(codes: Codes) -> list[StrPath]:
    """For `--wordnet`: its folder and both languages' tab files, or nothing if one has none."""
    tabs = [NO_FILE if code == "eng" else _tab_file(code) for code in codes[::-1]]
    return [WORDNET, *tabs] if all(tabs) else []


def _tab_file(code: str) -> StrPath:
    """All of a language's wordnets in one file. Empty if it has none."""
    patterns = ["wordnets/{}.tab.gz", "wordnets/{}-wikt.tab.gz", "lexical/wn-data-{}.tab"]
    names = product(_spellings(code), patterns)
    parts = [path for name, pattern in names for path in DATA.glob(pattern.format(name))]
    write_lines(path := WORK / "text" / f"wordnet.{code}.tab", chain(*map(read_lines, parts)))
    return path if parts else ""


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


def _spellings(code: str) -> list[str]:
    """The names that a language's files may have, with those of its written standard first."""
    language = code.partition("_")[0]
    in_data = _IN_DATA.get(code) or _IN_DATA.get(language, language)
    return list(dict.fromkeys([code, language, in_data, short_code(language)]))
