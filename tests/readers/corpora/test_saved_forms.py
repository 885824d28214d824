"""Every reader gives the clean result for a file as people save it."""

import os
import unicodedata

import numpy as np
import pytest
from support import needs, output_of, toy_gold

from lexsel_rbmt import train
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.readers.corpora.pharaoh import read_links
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary, read_roots
from lexsel_rbmt.readers.lexicons.wiktionary import read_wiktionary
from lexsel_rbmt.readers.lexicons.word_list import read_word_list
from lexsel_rbmt.research.hiero.grammar_file import HieroRule, read_rules
from lexsel_rbmt.research.semeval.task_files import read_answers, read_gold, read_instances

pytestmark = pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning")

FORMS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "empty lines at the end": lambda text: f"{text}\n\n \n".encode(),
}
ENGLISH = [
    "The party won the election in the north of the country.",
    "We had a party.",
    "The policy of this party is good for all the children of the region.",
    "It is a birthday party.",
    "They bought a policy.",
] * 6
SPANISH = [
    "El partido ganó la elección en el norte del país.",
    "Tuvimos una fiesta.",
    "La política de este partido es buena para todos los niños de la región.",
    "Es una fiesta de cumpleaños.",
    "Compraron una póliza.",
] * 6
VERSES = "Génesis 1:1 Un día.\nGénesis 1:2 Un año.\n"
CHAPTERS = "".join(VERSES.replace("1:", f"{number}:") for number in (1, 2, 3))


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def paired_with(text):
    def read(path):
        path.with_name("other").write_text(text, "utf-8")
        return [pair for pair in read_bitext([path], [path.with_name("other")]) if any(pair)]

    return read


def both_sides(path):
    return [pair for pair in read_bitext([], [], [path], languages=("en", "es")) if any(pair)]


def grammar(path):
    path.rename(path.with_name("grammar.txt"))
    return Morphology(path.parent).analyse("años")


def answers(path):
    return [(line.item, line.id, line.entries) for line in read_answers(path, "best")]


# A clean file, a header row if the format has columns, and what reads it.
READERS = {
    "text": (lines(SPANISH), "Spanish", paired_with(lines(ENGLISH))),
    "TSV": (lines(map("\t".join, zip(ENGLISH, SPANISH, strict=True))), "en\tes", both_sides),
    "CSV": (
        lines(map(",".join, zip(ENGLISH, SPANISH, strict=True))),
        "English,Español",
        both_sides,
    ),
    "bars": (lines(map(" ||| ".join, zip(ENGLISH, SPANISH, strict=True))), "en ||| es", both_sides),
    "PO": ('msgid "A year"\nmsgstr "Un año"\n\nmsgid "A day"\nmsgstr "Un día"\n', "", both_sides),
    "XLIFF": (
        '<xliff><file source-language="en" target-language="es">\n<trans-unit><source>A year'
        "</source><target>Un año</target></trans-unit></file></xliff>\n",
        None,
        both_sides,
    ),
    "USX": (
        '<usx><book code="GEN"/><chapter number="1"/>\n<para style="p"><verse number="1"/>Día.'
        '<verse number="2"/>Año.</para></usx>\n',
        None,
        paired_with(VERSES),
    ),
    "CSV corrections": (
        '"A year, then.",year,año\nA day.,day,día\n',
        "sentence,word,translation",
        lambda path: [each[1:5] for each in read_corrections(path)],
    ),
    "CSV dictionary": ("año<n>;ary<n>\nárbol<n>;yvyra<n>\n", "source;target", read_dictionary),
    "TMX": (
        '<tmx><header srclang="en"/><body>\n<tu><tuv xml:lang="en"><seg>A year</seg></tuv>\n'
        '<tuv xml:lang="es"><seg>Un año</seg></tuv></tu></body></tmx>\n',
        None,
        both_sides,
    ),
    "Europarl": (
        "<CHAPTER ID=1>\nSesión\n<SPEAKER ID=1>\nSeñorías.\n",
        "",
        paired_with("<CHAPTER ID=1>\nSitting\n<SPEAKER ID=1>\nMembers.\n"),
    ),
    "verses": (CHAPTERS, "Reference\tText", paired_with(CHAPTERS)),
    "USFM": ("\\id GEN\n\\c 1\n\\v 1 Un día.\n\\v 2 Un año.\n", "", paired_with(VERSES)),
    "mod2imp": (
        "$$$Genesis 1:1\nPasó un día.\n$$$Genesis 1:2\nLlegó el año nuevo.\n",
        "",
        paired_with(VERSES),
    ),
    "OSIS": (
        '<osis>\n<verse osisID="Gen.1.1">Día.</verse><verse osisID="Gen.1.2">Año.</verse></osis>\n',
        None,
        paired_with(VERSES),
    ),
    "CES": (
        '<cesDoc>\n<seg id="b.GEN.1.1">Día.</seg><seg id="b.GEN.1.2">Año.</seg></cesDoc>\n',
        None,
        paired_with(VERSES),
    ),
    "dictionary": ("año<n>\tary<n>\nárbol<n>\tyvyra<n>\n", "spa\tgrn", read_dictionary),
    ".dix": (
        "<dictionary><section>\n<e><p><l>año</l><r>ary</r></p></e></section></dictionary>\n",
        None,
        read_dictionary,
    ),
    "roots": (
        "año\tn\nárbol\tn\n",
        "Root\tPart of speech",
        lambda path: [root[:3] for root in read_roots(path, "spa", {"n"})],
    ),
    "morphology": ("lexicon Start\n año:año N\nlexicon N\n s End [number=pl]\n", "", grammar),
    "Hiero": (
        "[X] ||| year ||| año ||| a=1 ||| 0-0\n[X] ||| day ||| día ||| a=1 ||| 0-0\n",
        "lhs ||| source ||| target ||| features ||| links",
        lambda path: [r[1:] for r in read_rules(VerbatimFile(path)) if isinstance(r, HieroRule)],
    ),
    "links": ("0-0 1-1\n\n0-1\n", "links", lambda p: [x.pairs for x in read_links([p])][:3]),
    "words": ("año\npartido<n>\ndía\nsol\nmar\n", "word", read_word_list),
    "corrections": (
        "A year.\tyear\taño\nA day.\tday\tdía\n",
        "Sentence\tWord\tTranslation",
        lambda path: [each[1:5] for each in read_corrections(path)],
    ),
    "Wiktionary": (
        "year {n} (twelve months) :: año {m}\n",
        "",
        lambda path: read_wiktionary(path, ("en", "es"), {"año"}),
    ),
    "SemEval gold": (
        "year.n.es 1 :: año 3;día 1;\n",
        "item id answers",
        lambda path: [responses for _, responses in read_gold(path)],
    ),
    "SemEval answers": ("year.n.es 1 :: año;\n", "item id answers", answers),
    "SemEval contexts": (
        '<corpus><lexelt item="year.n">\n<instance id="1"><context>A café <head>year</head>.'
        "</context></instance></lexelt></corpus>\n",
        None,
        lambda path: list(read_instances(path)),
    ),
    "gold stream": (toy_gold(repeats=1)[0], "stream", lambda path: StreamFile.read(path).data),
}


def saved_forms(text, header):
    """XML can have nothing above it."""
    yield from ((name, save(text)) for name, save in FORMS.items())
    if header is not None:
        yield "title", f"My own file (2024)\n\n{text}".encode()
    if header:
        yield "header", f"{header}\n{text}".encode()
        yield "title and header", f"My own file\n{header}\n{text}".encode()


@pytest.mark.parametrize("kind", READERS)
def test_readers(tmp_path, kind):
    text, header, read = READERS[kind]
    (path := tmp_path / "my folder" / "my file").parent.mkdir()
    results = {}
    for name, data in saved_forms(text, header):
        path.write_bytes(data)
        results[name] = read(path)
    assert results["clean"]
    assert results == dict.fromkeys(results, results["clean"])


def assert_same_models(paths):
    clean, *others = map(read_model, paths)
    for other in others:
        assert other.metadata["methods"] == clean.metadata["methods"], other.path
        np.testing.assert_equal(dict(other.arrays), dict(clean.arrays), other.path)


@needs("eng-spa")
def test_models_from_bitext(tmp_path):
    source, target, models = tmp_path / "my.en", tmp_path / "my.es", []
    source.write_text(lines(ENGLISH))
    forms = list(saved_forms(lines(SPANISH), "Spanish"))
    odd = (
        line.replace(" ", sign, 1)
        for line, sign in zip(SPANISH, "\u2028\x85\f\0" * 8, strict=False)
    )
    for name, data in [*forms, ("odd spaces", lines(odd).encode())]:
        target.write_bytes(data)
        models.append(tmp_path / name)
        options = {"scorers": "maxent", "work": tmp_path / "work", "jobs": 1}
        train(models[-1], pair="eng-spa", source=source, target=target, **options)
    assert_same_models(models)


def test_models_from_gold_streams(tmp_path):
    source, reference = toy_gold(repeats=2)
    (tmp_path / "ref").write_text(reference, "utf-8")
    models = []
    for name, data in saved_forms(source, "stream"):
        (tmp_path / "src").write_bytes(data)
        models.append(tmp_path / name)
        train(models[-1], biltrans=tmp_path / "src", ref=tmp_path / "ref", scorers="maxent")
    assert_same_models(models)


@needs("eng-spa")
def test_the_c_locale(tmp_path):
    (folder := tmp_path / "año nuevo").mkdir()
    for name, rows in [("en", ENGLISH), ("español", SPANISH)]:
        (folder / name).write_text(lines(rows), "utf-8")
    command = ["lexsel", "train", "--pair", "eng-spa", "--scorers", "maxent"]
    command += ["--source", folder / "en", "--target", folder / "español", "-o"]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    output_of(*command, folder / "clean")
    output_of(*command, folder / "c", env=ascii_only)
    assert (folder / "c").read_bytes() == (folder / "clean").read_bytes()
    shown = output_of("lexsel", "explain", "A policy in Bogotá.", env=ascii_only)
    assert "política" in shown and "Bogotá" in shown
