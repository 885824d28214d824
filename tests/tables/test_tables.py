import csv
import io
from collections import Counter

import pytest
from support import assert_fails, output_of, run

from lexsel_rbmt import LexselError
from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.corpora.bitext import read_bitext
from lexsel_rbmt.corrections.correction_file import read_corrections
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.lexicons.dictionaries import read_dictionary
from lexsel_rbmt.lexicons.word_list import read_word_list
from lexsel_rbmt.tables.rows import read_rows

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
        (None, "https://example.org/{n}|news|{s}|{t}|{note}"),
        (None, "{note} {n}|{s}|{t}"),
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
    with pytest.raises(LexselError, match=r"no such columns as C, 7.* A \| B \| C"):
        read(path, columns=["C", "7"])
    command = ["lexsel", "train", "--open-vocabulary", "--bitext", path, "-o", tmp_path / "m"]
    assert "Columns used           3 (C) and 2 (B) of t\n" in output_of(
        *command, "--columns", "C,B"
    )
    assert_fails(run(*command, "--columns", "C"), 2, "--columns takes")


def test_csv_that_was_typed(tmp_path):
    text = 'sep=,\nen,es\n"Two\nlines",Dos\nYes, sir,Sí\n"Open,Abierto\nEnd,Fin\n'
    (tmp_path / "t").write_text(text, "utf-8")
    found = read(tmp_path / "t", dropped=(dropped := Counter()))
    assert found == [("Two lines", "Dos"), ('"Open', "Abierto"), ("End", "Fin")]
    assert dropped == {"rows with too many cells": 1}


def test_bars_and_prose(tmp_path):
    (tmp_path / "t").write_text("".join(f"{s} ||| {t}\n" for s, t in PAIRS), "utf-8")
    assert read(tmp_path / "t") == PAIRS
    (tmp_path / "t").write_text("When it rains, we stay at home.\nIf it does not, we go out.\n")
    with pytest.raises(LexselError, match="neither TMX nor two columns"):
        read(tmp_path / "t")


@pytest.mark.parametrize("delimiter", "\t,;")
def test_the_other_tables(tmp_path, delimiter):
    rows = [["id", "target", "notes", "source"], [1, "casa<n>", "sure, yes", "house<n>"]]
    with pytest.warns(LexselWarning, match="no translation are passed over: 1"):
        found = read_dictionary(table(tmp_path, [*rows, [2, "", "", "hut<n>"]], delimiter))
    assert found == [("house<n>", "casa<n>", "")]
    rows = [["house<n>", "casa<n>", "seen"], ["hut<n>", "choza<n>", ""]]
    assert read_dictionary(table(tmp_path, rows, delimiter))[0] == ("house<n>", "casa<n>", "")

    rows = [["Word", "id", "Translation", "Sentence"], ["day", 7, "día", "A day, then."]]
    with pytest.warns(LexselWarning, match="line 3: no translation"):
        found = read_corrections(table(tmp_path, [*rows, ["year", 8, "", "A year."]], delimiter))
    assert [each[1:] for each in found] == [("A day, then.", "day", None, "día")]

    rows = [["count", "word"], [12, "party<n>"], [7, "bank"]]
    assert read_word_list(table(tmp_path, rows, delimiter)) == ["party<n>", "bank"]
    assert read_word_list(table(tmp_path, rows[1:], delimiter)) == ["party<n>", "bank"]


def test_headings_of_corrections_in_any_language(tmp_path):
    rows = [["Mening", "Ord", "Översättning"], ["Samma plats.", "plats", "plass"]]
    with pytest.warns(LexselWarning, match="line 1: taken for a header"):
        (found,) = read_corrections(table(tmp_path, rows, ";"))
    assert found[1:] == ("Samma plats.", "plats", None, "plass")


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('"Yes, sir" , "Sí, señor"', ["Yes, sir", "Sí, señor"]),
        ('"Yes, ""sir""","No" he said', ['Yes, "sir"', '"No" he said']),
        ('5" nails,"Clavos, grandes"', ['5" nails', "Clavos, grandes"]),
    ],
)
def test_stray_quotes_beside_quoted_cells(line, cells):
    assert list(read_rows([line, "a,b"], ",")) == [(1, cells), (2, ["a", "b"])]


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
    rows = [PAIRS[0], row, *PAIRS[1:]]
    assert read(table(tmp_path, rows)) == rows


def test_a_column_in_another_language(tmp_path):
    path = table(tmp_path, [["English", "French"], *PAIRS])
    with pytest.warns(LexselWarning, match="a column is headed as fr"):
        assert read(path) == PAIRS
    assert read(path, columns=["1", "2"]) == PAIRS


def test_a_dictionary_of_three_languages_and_one_that_begins_untranslated(tmp_path):
    path = table(tmp_path, [["Spanish", "English", "Catalan"], ["perro<n>", "dog<n>", "gos<n>"]])
    assert read_dictionary(path, None, ("spa", "cat")) == [("perro<n>", "gos<n>", "")]
    assert Bidix(path, language="cat", target="eng").look_up(b"^gos<n>$") == b"^gos<n>/dog<n>$"
    with pytest.warns(LexselWarning, match="before line 2 is taken for a title"):
        assert read_dictionary(table(tmp_path, [["sol", ""], ["mar", "sea"]], ",")) == [
            ("mar", "sea", "")
        ]


def test_a_direction_is_never_a_side(tmp_path):
    with pytest.raises(LexselError, match="line 2: not an entry"):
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


def test_a_quoted_tab_in_the_first_row():
    rows = read_rows(['Gen 1:1\t"A\tday."', "Gen 1:2\tA year."], "\t")
    assert [row.cells for row in rows] == [["Gen 1:1", "A day."], ["Gen 1:2", "A year."]]
