"""JSON Lines, SGML, Europarl, plain lines, word links and gold streams."""

from pathlib import Path

from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences
from lexsel_rbmt.readers.corpora.gold import StreamFile, narrowed
from lexsel_rbmt.readers.corpora.pharaoh import with_links

from .reading import Reader, bitext_in, read_with_one_of, seeds_of

WORDS = rb"""{ } [ ] ": "en" "es" "text" "source" null 1e999 \u0000 \ud800 \n <seg> </seg> &amp;
&#0; <P> <SPEAKER <CHAPTER ID=1> <range> English 0-0 ^ $ / <n>""".split()
WORDS += [b"\n", b"\r", b"\t"]


def _one_side(path: Path) -> None:
    for line in read_sentences([path], None, "spa"):
        assert b"\n" not in line.encode(), line


def _against_itself_cut_short(path: Path) -> None:
    (other := path.with_name(f"{path.name}2")).write_bytes(path.read_bytes().partition(b"\n")[2])
    list(read_bitext([path], [other]))


_READERS: list[Reader] = [
    bitext_in(("eng", "spa")),
    _one_side,
    _against_itself_cut_short,
    lambda path: list(with_links([("a b", "c d")] * 2, [path])),
    lambda path: list(narrowed(StreamFile.read(path), StreamFile.read(path))),
]
_JSON = '{"id": 1, "translation": {"en": "A year¤", "es": ["Un a\\u00f1o"]}}\n{"id": null}\n'
_EUROPARL = "Title\n<CHAPTER ID=1>\nOne¤.\n<SPEAKER ID=2>\nTwo.\n<P>\nThree.\n"
_TEXTS = [
    [_JSON, '{"source": {"text": "A¤", "lang": "en"}, "target": {"text": "B", "lang": "es"}}\n'],
    [_JSON, '<refset>\n<seg id="1">A &amp; b¤</seg><seg>C\nd</seg>\n</refset>', _EUROPARL],
    [_EUROPARL, "English\n" + "".join(f"{'One ' * n}¤.\n<range>\n" for n in range(9))],
    ["links\n0-0 1-1¤\n0-1\n"],
    ["Title\n^a<n>/b<n>/c¤<n>$ [x]^.<sent>/.<sent>$\n"],
]


def seeds(folder: Path) -> list[bytes]:
    return seeds_of(_TEXTS)


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
