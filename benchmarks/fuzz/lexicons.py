""".dix files, Wiktionary, wordnets and SemEval's files."""

from pathlib import Path

from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.readers.lexicons.wiktionary import read_wiktionary
from lexsel_rbmt.readers.lexicons.wordnet import FILES, read_wordnet
from lexsel_rbmt.research.semeval.task_files import read_answers, read_gold, read_instances

from .reading import Reader, read_with_one_of, seeds_of

WORDS = b"""<e> </e> <i> </i> <l> <r> <p> <b/> <g> <re> <prm/> <sa/> <par n="a"/> r="LR" w="1" prm="
{n} :: ::: ( ) [ ] null "senses" "word" 00000001-n lemma @ <head> </head> <context> ;""".split()
WORDS += [b"\t", b"\n", b'<par n="a"/>', b'<s n="n"/>']
_DATA = "  licence\n00000001 03 n 01 year 0 001 @ 00000090 n 0000 | a¤\n00000090 03 n 01 time 0\n"
_TAB = "# spa\n00000001-n\tspa:lemma\taño¤\n00000092-n\tlemma\ttiempo\n"


def _look_up(path: Path) -> None:
    for reverse in (False, True):
        Bidix(path, reverse=reverse).look_up(b"^Bank<n><pl>$")


def _wordnet_data(path: Path) -> None:
    """The file stands for the database's nouns, in a folder whose name begins as its own does."""
    folder = path.with_name("file-wordnet")
    (folder / FILES["n"]).write_bytes(path.read_bytes())
    read_wordnet(folder, path.with_name("tab"))


_READERS: list[Reader] = [
    _look_up,
    lambda path: read_wiktionary(path, ("en", "es"), {"año"}),
    lambda path: read_wordnet(path.with_name("wordnet"), path),
    _wordnet_data,
    read_instances,
    lambda path: (list(read_answers(path, "best")), list(read_gold(path))),
]
_TEXTS = [
    [
        """<dictionary><pardefs><pardef n="a"><e><p><l><prm/><s n="n"/></l><r><s n="n"/><sa/></r>
</p></e><e r="RL"><i>s</i></e></pardef></pardefs><section id="m" type="standard">
<e w="2"><p><l>ban</l><r>banco¤</r></p><par n="a" prm="k" sa="m"/></e>
<e><p><l>bank</l><r>o<g><b/>de</g></r></p><i><s n="n"/></i></e></section></dictionary>"""
    ],
    [
        "# Title\nyear¤ {n} /yir/ (twelve months¤) :: año {m}, [old] añada¤\n",
        '{"word": "year¤", "pos": "noun", "lang_code": "en", "senses": [{"glosses": ["a"], '
        '"translations": [{"code": "es", "word": "año"}]}]}\n'
        '{"word": "año", "pos": "noun", "lang_code": "es", "senses": [{"glosses": ["year"]}]}\n',
    ],
    [_TAB],
    [_DATA],
    [
        '<lexelt item="a.n"><instance id="1"><context>A¤ <head>b</head>.</context>'
        "</instance></lexelt>"
    ],
    ["Title\nyear.n.es 1 :: año¤ 3;día 1;\n"],
]


def seeds(folder: Path) -> list[bytes]:
    (folder / "tab").write_text(_TAB, "utf-8")
    for name in ("wordnet", "file-wordnet"):
        (folder / name).mkdir()
        for part in FILES.values():
            (folder / name / part).write_text(_DATA if part == FILES["n"] else "", "utf-8")
    return seeds_of(_TEXTS)


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
