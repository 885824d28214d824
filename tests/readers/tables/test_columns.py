import csv
import io
from collections import Counter

import pytest
from support import assert_fails, output_of, run

from lexsel_rbmt import LexselError
from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary
from lexsel_rbmt.readers.lexicons.word_list import read_word_list

PAIRS = [
    ("Good morning, dear friend; come in.", "Buenos días, querido amigo; entra."),
    ('She said "no".', 'Dijo "no".'),
    ("Rain.", "Lluvia."),
    (
        "The old mill by the river has been shut for many years.",
        "El viejo molino lleva años cerrado.",
    ),
    ("Who is there?", "¿Quién anda ahí?"),
    ("We walked home in the dark.", "Volvimos a casa a oscuras."),
    ("Stop!", "¡Alto!"),
    ("Nobody had told the children about the storm.", "Nadie habló a los niños de la tormenta."),
    ("It is late.", "Es tarde."),
]
NOTES = ["checked by the second reader", "to do", "fine as it stands, mostly", "ask"]


def table(folder, rows, delimiter="\t"):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    (folder / "t").write_text(text.getvalue(), "utf-8-sig")
    return folder / "t"


def read(path, languages=("eng", "spa"), **options):
    return [
        pair for pair in read_bitext([], [], [path], languages=languages, **options) if all(pair)
    ]


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (None, "{s}|{t}"),
        (None, "s{n}|eng|spa|{s}|{t}|0.{n}"),
        (None, "{n}|spa|{t}|{n}|eng|{s}"),
        (None, "https://example.org/{n}|{s}|{t}"),
        (None, "{s}|{t}|English|Spanish"),
        ("Source (es)|Target (en)", "{t}|{s}"),
        ("Spanish definition|English|Spanish MT|Spanish", "{note}|{s}|{note}|{t}"),
        ("Target|Source", "{t}|{s}"),
        ("Notes|Spanish text|id|English text", "{note}|{t}|{n}|{s}"),
        ("key|Castellano|Inglés|Français", "k{n}|{t}|{s}|{note}"),
        ("Spanisch|Englisch", "{t}|{s}"),
        ("text_es|text_en", "{t}|{s}"),
        ("Spanish (Mexico)|en-GB", "{t}|{s}"),
        ("translation|comment|sentence", "{t}|{note}|{s}"),
        ("source_lang|target_lang|target_text|source_text", "en|es|{t}|{s}"),
        ("reviewer's view|Spanish|source", "{note}|{t}|{s}"),
    ],
)
def test_the_columns_are_found(tmp_path, header, row, delimiter):
    rows = [
        row.format(s=s, t=t, n=n, note=NOTES[n % 4]).split("|") for n, (s, t) in enumerate(PAIRS)
    ]
    assert read(table(tmp_path, [header.split("|"), *rows] if header else rows, delimiter)) == PAIRS


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize("header", [[], [["en", "es"]]])
def test_untranslated_rows_however_many(tmp_path, header, delimiter):
    waiting = [[f"Line {n} is still to do.", ""] for n in range(3000)]
    assert read(table(tmp_path, [*header, *waiting, *PAIRS], delimiter)) == PAIRS


def test_the_user_names_columns_and_the_summary_shows_them(tmp_path):
    path = table(tmp_path, [["A", "B", "C"], *([s[::-1], t, s] for s, t in PAIRS)], ",")
    assert read(path, columns=["c", "B"]) == PAIRS
    with pytest.raises(LexselError, match=r"no such columns as C, 7.* 1 'A', 2 'B', 3 'C'"):
        read(path, columns=["C", "7"])
    command = ["lexsel", "train", "--open-vocabulary", "--bitext", path, "-o", tmp_path / "m"]
    assert "Columns used           3 (C) and 2 (B) of t\n" in output_of(
        *command, "--columns", "C,B"
    )
    assert_fails(run(*command, "--columns", "C"), 2, "--columns takes")


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        (None, "{note}|{s}|{t}", "no header, and 3 columns of text. Its columns are 1 'checked"),
        ("English|Final", "{s}|{t}", r"no heading names the target \(spa\)"),
        ("English|French", "{s}|{t}", "2 'French'"),
        ("source|target|translation", "{s}|{t}|{t}", "several columns could be the target"),
    ],
)
def test_a_doubt_stops_and_shows_the_columns(tmp_path, header, row, message):
    rows = [row.format(s=s, t=t, note=NOTES[0]).split("|") for s, t in PAIRS]
    path = table(tmp_path, [header.split("|"), *rows] if header else rows)
    with pytest.raises(LexselError, match=f"{message}.*--columns"):
        read(path)
    assert read(path, columns=header.split("|")[:2] if header else ["2", "3"]) == PAIRS


@pytest.mark.filterwarnings("ignore:.*taken for a title")
def test_csv_that_was_typed(tmp_path):
    text = 'sep=,\nen,es\n"Two\nlines",Dos\nYes, sir,Sí\nEnd,Fin\n'
    (tmp_path / "t").write_text(text, "utf-8")
    found = read(tmp_path / "t", dropped=(dropped := Counter()))
    assert found == [("Two lines", "Dos"), ("End", "Fin")]
    assert dropped == {"rows with too many cells": 1}
    (tmp_path / "t").write_text(text.replace("End", '"End'), "utf-8")
    with pytest.raises(LexselError, match="line 6: the quotes are not valid CSV"):
        read(tmp_path / "t")


def test_what_paste_writes_keeps_its_quotes_and_commas(tmp_path):
    pairs = [
        ('"No," she said.', '"No", dijo.'),
        ("Yes, sir.", "Sí, señor."),
        ('"Go, now', "Ve, ya"),
    ]
    (tmp_path / "t").write_text("".join(f"{s}\t{t}\n" for s, t in pairs), "utf-8")
    assert read(tmp_path / "t") == pairs


def test_bars_and_prose(tmp_path):
    (tmp_path / "t").write_text("".join(f"{s} ||| {t}\n" for s, t in PAIRS), "utf-8")
    assert read(tmp_path / "t") == PAIRS
    (tmp_path / "t").write_text(
        "When it rains, we stay at home.\nOr else, alas, we go out.\nNow, yes, now.\n"
    )
    with pytest.raises(LexselError, match="3 columns of text"):
        read(tmp_path / "t")


@pytest.mark.parametrize("delimiter", "\t,;")
def test_the_other_tables(tmp_path, delimiter):
    rows = [["id", "target", "notes", "source"], [1, "casa<n>", "sure, yes", "house<n>"]]
    with pytest.warns(LexselWarning, match="no translation are passed over: 1"):
        found = read_dictionary(table(tmp_path, [*rows, [2, "", "", "hut<n>"]], delimiter))
    assert found == [("house<n>", "casa<n>", "")]
    rows = [["house<n>", "casa<n>", "LR"], ["hut<n>", "choza<n>", ""]]
    assert read_dictionary(table(tmp_path, rows, delimiter))[0] == ("house<n>", "casa<n>", "LR")

    rows = [["Word", "id", "Translation", "Sentence"], ["day", 7, "día", "A day, then."]]
    with pytest.warns(LexselWarning, match="no translation are left out: line 3"):
        found = read_corrections(table(tmp_path, [*rows, ["year", 8, "", "A year."]], delimiter))
    assert [each[1:5] for each in found] == [("A day, then.", "day", None, "día")]

    rows = [["count", "word"], [12, "party<n>"], [7, "bank"]]
    assert read_word_list(table(tmp_path, rows, delimiter)) == ["party<n>", "bank"]
    assert read_word_list(table(tmp_path, rows[1:], delimiter)) == ["party<n>", "bank"]


def test_a_word_list_by_its_language(tmp_path):
    path = table(tmp_path, [["English", "Spanish"], ["dog", "perro"]])
    assert (
        read_word_list(path, None, "spa")
        == read_word_list(path, None, "", ["Spanish"])
        == ["perro"]
    )
    assert read_word_list(table(tmp_path, [["source"], ["text"], ["word"]])) == [
        "source",
        "text",
        "word",
    ]


@pytest.mark.parametrize(
    ("heading", "done", "stale"),
    [("fuzzy", "False", "True"), ("Needs editing", "", "x"), ("State", "final", "needs-review")],
)
def test_rows_that_are_marked_as_stale(tmp_path, heading, done, stale):
    rows = [["source", "target", heading], ["A boat.", "Un sombrero.", stale]]
    path = table(tmp_path, [*rows, *([*pair, done] for pair in PAIRS)], ",")
    assert read(path, dropped=(dropped := Counter())) == PAIRS
    assert dropped == {"translations that are unfinished or out of date": 1}


@pytest.mark.parametrize("row", [("Spanish", "Español"), ("No", "No"), ("Target", "Destino")])
def test_a_word_and_its_translation_are_no_header(tmp_path, row):
    rows = [row, PAIRS[0], row, *PAIRS[1:]]
    assert read(table(tmp_path, rows)) == rows


def test_numbered_columns_leave_out_a_header_of_languages(tmp_path):
    assert read(table(tmp_path, [["English", "French"], *PAIRS]), columns=["1", "2"]) == PAIRS


def test_a_dictionary_of_three_languages_and_one_with_an_untranslated_row(tmp_path):
    path = table(tmp_path, [["Spanish", "English", "Catalan"], ["perro<n>", "dog<n>", "gos<n>"]])
    assert read_dictionary(path, None, ("spa", "cat")) == [("perro<n>", "gos<n>", "")]
    assert Bidix(path, language="cat", target="eng").look_up(b"^gos<n>$") == b"^gos<n>/dog<n>$"
    with pytest.warns(LexselWarning, match="no translation are passed over: 1"):
        assert read_dictionary(table(tmp_path, [["mar", "sea"], ["sol", ""]], ",")) == [
            ("mar", "sea", "")
        ]


def test_running_text_with_a_few_commas_is_no_table(tmp_path):
    (tmp_path / "t").write_text("Llueve.\nSí, señor.\nEs tarde.\nNo, gracias.\nVamos.\n", "utf-8")
    with pytest.raises(LexselError, match="no tabs, commas"):
        read(tmp_path / "t")


def test_a_header_with_no_rows_is_no_row(tmp_path):
    with pytest.raises(LexselError, match="no corrections"):
        read_corrections(table(tmp_path, [["English", "Spanish", "Status", "Forbidden"]]))


def test_a_direction_is_never_a_side(tmp_path):
    with pytest.raises(LexselError, match="no heading names the source"):
        read_dictionary(table(tmp_path, [["target", "direction"], ["day<n>", "LR"]]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dog , perro , RL\n", [("dog", "perro", "RL")]),
        ("text; texto; LR\n", [("text", "texto", "LR")]),
        ("dog, perro, RL\nmoon, luna\n", [("dog", "perro", "RL"), ("moon", "luna", "")]),
    ],
)
def test_a_short_dictionary_with_spaces_after_its_delimiters(tmp_path, text, expected):
    (tmp_path / "d").write_text(text)
    assert read_dictionary(tmp_path / "d") == expected
