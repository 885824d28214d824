import gzip
import os
import threading
from collections import Counter

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences

PAIRS = [("The year.", "El año."), ('He said "no', 'Dijo "no')]


def saved(folder, name, text, encoding="utf-8"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return folder / name


def tmx(*units, prologue=""):
    body = "\n".join(
        "<tu>"
        + "".join(f'<tuv xml:lang="{k}"><seg>{v}</seg></tuv>' for k, v in unit.items())
        + "</tu>"
        for unit in units
    )
    return f'{prologue}<tmx version="1.4"><header srclang="en-GB"/><body>\n{body}\n</body></tmx>'


@pytest.mark.parametrize(
    "text",
    [
        'The year.\tEl año.\nHe said "no\tDijo "no\n',
        'My corpus\n\nEnglish\tSpanish\tnote\nThe year.\tEl año.\t\nHe said "no\tDijo "no\tx\n',
        'id\tes\ten\n1\tEl año.\tThe year.\n2\t"Dijo ""no"\t"He said ""no"\n',
        '7\tThe year.\t8\tEl año.\n9\tHe said "no\t10\tDijo "no\n',
        tmx(
            {"ES": "El <bpt>&lt;b></bpt>a<hi>ñ</hi>o.", "en-GB": "The\nyear."},
            dict(zip(["en", "es"], PAIRS[1], strict=True)),
        ),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.filterwarnings("ignore:.*taken for a title")
def test_files_with_both_sides(tmp_path, text, encoding):
    path = saved(tmp_path, "f", gzip.compress(text.encode(encoding)))
    assert list(read_bitext([], [], [path], languages=("eng", "spa"))) == PAIRS
    assert list(read_bitext([path], [path], languages=("eng", "spa"))) == PAIRS


def test_tmx_languages(tmp_path):
    declared = '<?xml version="1.0" encoding="ISO-8859-2"?>'
    path = saved(
        tmp_path,
        "f",
        tmx({"pl": "żółć", "en": "bile"}, {"en": "x"}, prologue=declared),
        "iso-8859-2",
    )
    dropped = Counter()
    assert list(read_bitext([], [], [path], dropped=dropped)) == [("bile", "żółć")]
    assert dropped.total() == 1
    with pytest.raises(LexselError, match="it has en, pl, not both"):
        list(read_bitext([], [], [path], languages=("eng", "spa")))
    with pytest.raises(LexselError, match="--languages"):
        list(read_bitext([], [], [saved(tmp_path, "g", tmx({"en": "a", "es": "b", "fr": "c"}))]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            tmx({"en": "a", "es": "b"}, {"en": "a <b> c", "es": "b"}),
            "line 3: malformed XML: .*mismatch",
        ),
        (tmx({"en": "a", "es": "b"})[:-9], "line 3: malformed XML"),
        (tmx({"en": "<hi>" * 300 + "</hi>" * 300}), "line 2: .*depth"),
        ('<?xml version="1.0"?><html/>', "not TMX, XLIFF"),
        ("Just text.\nMore text.\n", "no tabs, commas.*--source and --target"),
    ],
)
def test_bad_files(tmp_path, text, message):
    with pytest.raises(LexselError, match=message):
        list(read_bitext([], [], [saved(tmp_path, "f", text)]))


def test_entities_never_read_files(tmp_path):
    other = saved(tmp_path, "other", "other file")
    prologue = f'<!DOCTYPE tmx [<!ENTITY own "año"><!ENTITY far SYSTEM "{other.as_uri()}">]>'
    path = saved(tmp_path, "f", tmx({"en": "year", "es": "&own;"}, prologue=prologue))
    assert list(read_bitext([], [], [path])) == [("year", "año")]
    path = saved(tmp_path, "f", tmx({"en": "year", "es": "&far;"}, prologue=prologue))
    with pytest.raises(LexselError, match=r"line 2: malformed XML: .*far"):
        list(read_bitext([], [], [path]))


def test_europarl_as_released(tmp_path):
    start = '<CHAPTER ID="1">\n{}\n<SPEAKER ID="1" NAME="A">\n'
    english = start.format("Opening") + "One.\nTwo.\n<P>\nThree.\nFour.\n<SPEAKER ID=2>\nLost.\n"
    english += "<SPEAKER ID=3>\nA.\n<P>\nB.\n<SPEAKER ID=4>\nEnd.\n"
    spanish = start.format("Apertura") + "Uno.\nDos.\n<P>\nTres y cuatro.\n"
    spanish += "<SPEAKER ID=3>\nA y B.\n<SPEAKER ID=4>\nFin.\n"
    saved(tmp_path, "en/ep-1.txt", start.format("Another day"))
    saved(tmp_path, "en/ep-2.txt", english)
    saved(tmp_path, "es/ep-2.txt", spanish)
    dropped = Counter()
    with pytest.warns(LexselWarning, match="sittings on one side only: ep-1.txt"):
        pairs = list(read_bitext([tmp_path / "en"], [tmp_path / "es"], dropped=dropped))
    assert pairs == [
        ("Opening", "Apertura"),
        ("One.", "Uno."),
        ("Two.", "Dos."),
        ("End.", "Fin."),
    ]
    assert sorted(dropped.values()) == [1, 1, 2, 2]
    assert list(read_sentences([tmp_path / "es"]))[:2] == ["Apertura", "Uno."]


def test_odd_lines_do_not_change_the_format_and_pipes_are_read_once(tmp_path):
    lines = ["John 3:16 is a verse.", "<P>", "a\tb", "", *["Plain text."] * 300]
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_text, args=["\n".join(lines)])
    writer.start()
    pairs = list(read_bitext([tmp_path / "pipe"], [saved(tmp_path, "f", "\n".join(lines))]))
    writer.join()
    assert pairs == list(zip(lines, lines, strict=True))


@pytest.mark.parametrize(
    "first", ["$$$ for nothing", r"\id is a marker", "<SPEAKER ID=1>", '<?xml version="1.0"?>']
)
def test_an_odd_first_line_is_text(tmp_path, first):
    lines = [first, "One.", "", "Two."]
    assert list(read_sentences([saved(tmp_path, "f", "\n".join(lines))])) == lines


def test_empty_lines_and_files_do_not_shift_aligned_europarl(tmp_path):
    start = "<CHAPTER ID=1>\n<SPEAKER ID=1>\n"
    saved(tmp_path, "en/ep-1.txt", start + "One.\n\nThree.\n\n\n")
    saved(tmp_path, "es/ep-1.txt", start + "\nDos.\nTres.\n")
    saved(tmp_path, "en/ep-2.txt", start + "Lost.\n")
    saved(tmp_path, "es/ep-2.txt", "")
    dropped = Counter()
    with pytest.warns(LexselWarning, match="(empty|one side only): ep-2.txt"):
        pairs = list(read_bitext([tmp_path / "en"], [tmp_path / "es"], dropped=dropped))
    assert pairs == [("One.", ""), ("", "Dos."), ("Three.", "Tres.")]
    assert dropped == {"lines of sittings on one side only": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('en\tes\n"A\nb"\t"C\n\nd"\nE\tF\n', [("A b", "C d"), ("E", "F")]),
        ('A\t"B\nc"\nE\tF\n', [("A", "B c"), ("E", "F")]),
        ('en\tes\n"A\tb"\tC\n', [("A b", "C")]),
        ('A\tB\n"C\tD\nE"\tF\n', [("A", "B"), ('"C', "D"), ('E"', "F")]),
        ('"A\tB"\nC\t"D\nE"\tF\n', [('"A', 'B"'), ("C", '"D'), ('E"', "F")]),
        ('A\tB\nC\t"D\n\nE\tF"\n', [("A", "B"), ("C", '"D'), ("", ""), ("E", 'F"')]),
        ("Español\tEnglish\nSol.\tSun.\n", [("Sun.", "Sol.")]),
        ("My corpus\tMay 2020\nes\ten\nSol.\tSun.\n", [("Sun.", "Sol.")]),
        (tmx({"en": "A<ph>&lt;br/></ph>b<ph/>.", "es": "C"}), [("A b.", "C")]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*taken for a title")
def test_cells_headers_and_placeholders(tmp_path, text, expected):
    path = saved(tmp_path, "f", text)
    assert list(read_bitext([], [], [path], languages=("eng", "spa"))) == expected


def test_one_table_under_two_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(read_bitext([saved(tmp_path, "f", "Sun.\tSol.\n")], ["./f"])) == [("Sun.", "Sol.")]
