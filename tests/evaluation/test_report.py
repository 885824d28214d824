"""The report, in headless Chromium."""

import csv

import pytest
from lxml import html
from selenium.webdriver.common.by import By
from support import browser_at, column, needs, output_of, stream, write_gold

from lexsel_rbmt.evaluation.diagnosis import Diagnosis
from lexsel_rbmt.evaluation.error_rate import GoldSet
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.readers.tables.spreadsheet import as_csv
from lexsel_rbmt.stream.units import escape

MARKUP = '=1+1</li><script>document.title="x"</script><img src=x>\x01'
# The model is right on the first, and wrong on the others.
SENTENCES = ["the river bank=orilla ."] * 2 + ["the money bank=orilla ."]
SENTENCES += ["the cave bat=bate ."] * 10 + ["the sea seal=sello ."] * 2


@pytest.fixture(scope="module")
def folder(model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    paths = write_gold(folder, SENTENCES, 1).values()
    for path in paths:
        unit = f"^{escape(MARKUP)}<x>/y<x>$ "
        sentence = stream("the money")
        path.write_text(path.read_text("utf-8").replace(sentence, unit + sentence), "utf-8")
    flags = ["--model", model, "-o", folder / "r.html", "--csv", folder / "r.csv"]
    output_of("lexsel", "report", *paths, *flags)
    return folder


@pytest.fixture(scope="module")
def page(folder):
    with browser_at(folder / "r.html") as browser:
        yield browser


@needs("chromium", "chromedriver")
def test_the_page_sorts_searches_and_keeps_text_as_text(page):
    assert "13 of 15" in page.find_element(By.CLASS_NAME, "lead").text
    assert dict(
        zip(column(page, "methods", 1), column(page, "methods", 2), strict=True)
    ).items() >= {
        ("first candidate", "0.00"),
        ("mix", "86.67"),
    }
    assert "memm" in column(page, "scorers", 1)
    assert page.find_element(By.CSS_SELECTOR, "#calibration circle").is_displayed()
    assert column(page, "words", 1) == ["bat<n>", "seal<n>", "bank<n>"]
    page.find_elements(By.CSS_SELECTOR, "#words th")[1].click()
    assert column(page, "words", 2) == ["1", "2", "10"]

    page.find_element(By.TAG_NAME, "input").send_keys("DOCUMÉNT.title")
    assert column(page, "words", 1) == ["bank<n>"]
    assert MARKUP[:-1] in column(page, "words", 5)[0]
    assert len(page.find_elements(By.CSS_SELECTOR, "script, img")) == 1
    assert page.execute_script("return performance.getEntriesByType('resource')") == []
    assert page.get_log("browser") == []


def test_the_table_has_every_error(folder):
    with (folder / "r.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 13
    (row,) = (row for row in rows if row["word"] == "bank<n>")
    assert (row["chosen"], row["right"]) == ("banco<n>", "orilla<n>")
    assert row["before"] == f"'{MARKUP} the money"
    assert "money" in (folder / "ref").read_text("utf-8").split("\n")[int(row["line"]) - 1]


@pytest.mark.parametrize("text", ["=A1", " +1", "-x", "@x", "\t=x", "007", "1/2", "mar-1", "TRUE"])
def test_cells_that_a_spreadsheet_would_change(text):
    assert as_csv(["a", "b"], [[text, -1]]).decode("utf-8-sig") == f'"a","b"\r\n"\'{text}",-1\r\n'


def test_calibration_counts_each_unit_once(model, folder):
    gold = GoldSet(*(StreamFile.read(folder / name) for name in ("biltrans", "ref")))
    bins = Diagnosis(gold, model).calibration()
    assert sum(each.units for each in bins) == 15
    assert sum(each.units * each.accuracy for each in bins) == pytest.approx(2)


@needs("lt-comp", "lrx-comp", "cg-comp")
def test_learned_translations_and_guards_have_their_own_place(learned_pair, tmp_path):
    river, end = "^river<n>/stream<n>$", "^.<sent>/.<sent>$"
    for name, bank in [("src", "lender<n>/shore<n>"), ("ref", "shore<n>")]:
        line = f"{river} ^boat<n>/ship<n>${end} {river} ^bank<n>/{bank}${end}\n"
        (tmp_path / name).write_text(line * 3)
    flags = ["--model", learned_pair[1], "-o", tmp_path / "r.html"]
    assert "LER 0.00%" in output_of("lexsel", "report", tmp_path / "src", tmp_path / "ref", *flags)
    page = html.parse(tmp_path / "r.html")

    def rows(section):
        found = page.xpath(f"//section[@id='{section}']//tbody/tr")
        return [[cell.text_content() for cell in row] for row in found]

    (ferry,) = rows("learned")
    assert ferry[:4] == ["boat<n>", "3", "learned", "40"]
    assert ferry[-1].startswith("ferry<n><f> for ship<n>")
    assert [row[:3] for row in rows("scorers")[-2:]] == [
        ["faults", "as a guard", ""],
        ["order", "as a guard", ""],
    ]
