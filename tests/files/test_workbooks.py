import zipfile

import openpyxl
import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.files import workbooks
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary, read_roots
from lexsel_rbmt.readers.lexicons.word_list import read_word_list

PAIRS = [('"No," she said.', '"No"'), ("A year, then.", "Un año, pues."), ("1984", "1984")]


def workbook(path, rows, **other_sheets):
    book = openpyxl.Workbook()
    for name, lines in [*other_sheets.items(), ("Text", rows)]:
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


def both(path, **options):
    return list(read_bitext([], [], [path], languages=("en", "es"), **options))


def test_bitext(tmp_path):
    rows = [["id", "Spanish", "English"], [1, *PAIRS[0][::-1]]]
    rows += [[2, "Un año,\npues.", "A year,_x000D_\tthen."], [3, 1984.0, 1984], [4, "#N/A", "Rain"]]
    path = workbook(tmp_path / "a.xlsx", rows)
    assert both(path) == both(path, encoding="koi8-r") == both(tmp_path) == [*PAIRS, ("Rain", "")]
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(path, "a.xlsx")
    assert both(tmp_path / "a.zip")[:3] == PAIRS


def test_of_several_sheets_only_one_with_the_headings_is_read(tmp_path):
    notes = [["Fill in", "both"]] * 9
    path = workbook(tmp_path / "a.xlsx", [["en", "es"], *PAIRS], Help=notes)
    with pytest.warns(
        LexselWarning, match="the sheet Text is read. No other has the columns: Help"
    ):
        assert both(path) == PAIRS
    with pytest.raises(LexselError, match="sheets Help, Text, and none of them have a header"):
        both(workbook(path, PAIRS, Help=notes))
    with pytest.raises(LexselError, match="several sheets: Help, Text"):
        list(read_sentences([workbook(path, [["One."]], Help=[["Two."]])]))


def test_a_sheet_that_begins_further_down_and_to_the_right(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [[], [], [None, "x", "day", "día"]])
    (found,) = read_corrections(path, None, ["3", "4"])
    assert found[:5] == (f"{path}, line 3", "", "day", None, "día")


def test_wherever_a_table_is_read(tmp_path):
    path = tmp_path / "a.xlsx"
    assert read_dictionary(workbook(path, [["año<n>", "year<n>"]])) == [("año<n>", "year<n>", "")]
    assert read_word_list(workbook(path, [["año"], ["día"]])) == ["año", "día"]
    assert next(read_roots(workbook(path, [["año", "n"]]), "spa", {"n"}))[:2] == ("año", "n")
    (found,) = read_corrections(workbook(path, [[], ["A day.", "day", "día"]]))
    assert found[:5] == (f"{path}, line 2", "A day.", "day", None, "día")
    verses = [["Genesis", 1, 1, '"One."'], ["Genesis", 1, 2, "Two."]]
    assert list(read_sentences([workbook(path, verses)])) == ['"One."', "Two."]
    lines = [source for source, _ in PAIRS]
    assert list(read_sentences([workbook(path, [[line] for line in lines])])) == lines


def test_damaged_and_huge_workbooks(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types")
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(LexselError, match=r"a\.xlsx: cannot read the workbook"):
        both(tmp_path / "a.xlsx")
    monkeypatch.setattr(workbooks, "MAX_CHARACTERS", 1000)
    with pytest.raises(LexselError, match="too large"):
        both(workbook(tmp_path / "b.xlsx", PAIRS * 20))
