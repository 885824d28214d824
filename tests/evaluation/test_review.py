"""A review from the table to the verdicts, in a spreadsheet and in headless Chromium."""

import csv
import io
import time

import pytest
from edit_support import offer, output, phrase
from learned_pair import ROWS
from msgspec.structs import replace
from support import assert_fails, browser_at, column, needs, output_of, run
from toy_pair import bank_rows

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.edits.propose.corrections.verdicts import verdicts_among
from lexsel_rbmt.evaluation.review import HEADINGS, ReviewRow
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import DROPPED, Bans, Evidence, Force, Witness
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.readers.tables.spreadsheet import as_csv

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
MARKUP = '=1+1 <img src=x onerror="alert(1)">'
TEXT = f"{MARKUP} river boat.\ncoin coin bank.\ncoin oar.\ncoin coin bank. coin coin bank.\n"
SAMPLE = "river boat. coin coin bank."


@pytest.fixture
def text(tmp_path):
    (tmp_path / "text").write_text(TEXT)
    return tmp_path / "text"


def review(pair, model, text):
    printed = output_of("lexsel", "suggest", *pair.flags, "--model", model, "--review", text)
    return list(csv.DictReader(io.StringIO(printed.removeprefix("\ufeff"))))


def filled(path, rows, verdicts):
    cells = ([verdicts.get(row["writes"], ""), *list(row.values())[1:]] for row in rows)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADINGS, *cells])
    return path


def translated(pair, model, text=SAMPLE):
    return output_of(
        "lexsel", "translate", *pair.flags, "--model", model, stdin=text.encode()
    ).strip()


@pytest.fixture
def reviewed(learned_pair, text, tmp_path):
    """A model whose review rejects `ferry` and accepts `vault`, and that review."""
    pair, model = learned_pair
    path = filled(
        tmp_path / "r.csv", review(pair, model, text), {"ferry<n>": "No", "vault<n>": "yes"}
    )
    said = output_of("lexsel", "correct", path, *pair.flags, "--model", model, "-o", tmp_path / "m")
    assert "1 accepted, and 1 rejected" in said
    return tmp_path / "m", path


def test_each_edit_has_its_uses_and_an_example_and_the_riskiest_come_first(learned_pair, text):
    first, second, *others = review(*learned_pair, text)
    assert list(first.values())[:10] == [
        *("", "bank<n>", "vault<n>", "lender", "only near coin", "3"),
        *("coin coin bank.", "penny penny lender.", "penny penny vault."),
        "coin coin bank. coin coin bank. → penny penny vault. penny penny [-lender-] {+vault+}.",
    ]
    assert (second["writes"], second["sentence"]) == ("ferry<n>", f"'{MARKUP} river boat.")
    assert int(second["links"]) > 0 and float(second["gain"]) > 0
    assert {(row["writes"], row["uses"]) for row in others} == {
        ("paddle<n>", "1"),
        ("mesh<n>", "0"),
    }


def test_an_edit_gets_more_examples_as_its_uses_double(learned_pair, tmp_path):
    lines = [f"{'coin ' * 2}bank{' river' * number}." for number in range(5)]
    (tmp_path / "text").write_text("\n".join(lines))
    rows = review(*learned_pair, tmp_path / "text")
    (row,) = (row for row in rows if row["writes"] == "vault<n>")
    more = row["more examples"].splitlines()
    assert len(more) == int(row["uses"]).bit_length() - 1 > 0
    assert all("[-lender-] {+vault+}" in line for line in more)
    assert len({row["sentence"], *(line.partition(" → ")[0] for line in more)}) == len(more) + 1
    (verdict,) = read_corrections(filled(tmp_path / "r.csv", rows, {"vault<n>": "no"}))
    assert (verdict.translation, verdict.verdict) == ("vault<n>", False)


def test_witnesses_and_gains_lower_the_risk():
    edit, listed = offer("car<n>", "coche<n>", output("auto", "n")), (Witness.LEXICON,)
    supports = [Evidence(gain=20, witnesses=listed), Evidence(witnesses=listed), Evidence()]
    risks = [ReviewRow(replace(edit, evidence=each), 5).risk for each in supports]
    assert risks[0] < risks[1] < risks[2]


def test_a_rejection_bans_and_the_next_review_has_only_what_is_new(learned_pair, text, reviewed):
    pair, model = learned_pair
    assert translated(pair, reviewed[0]) == "stream ship. penny penny vault."
    assert {row["writes"] for row in review(pair, reviewed[0], text)} == {"paddle<n>", "mesh<n>"}
    check = ["lexsel", "correct", reviewed[1], "--check", *pair.flags, "--model"]
    assert "2 of 2 hold" in output_of(*check, reviewed[0])
    assert b"the model lacks this verdict" in run(*check, model).stdout


def test_a_later_review_adds_to_the_verdicts_and_keeps_the_corrections(
    learned_pair, text, reviewed
):
    pair, (model, path) = learned_pair[0], reviewed
    (terms := path.with_name("terms")).write_text("canvas\tsheet\n")
    later = filled(path.with_name("later.csv"), review(pair, model, text), {"paddle<n>": "reject"})
    for corrections in (terms, later):
        output_of("lexsel", "correct", corrections, *pair.flags, "--model", model, "-o", model)
    assert translated(pair, model, "river boat. oar. canvas.") == "stream ship. @oar. sheet."


def test_the_verdicts_outlast_training(learned_pair, text, reviewed, tmp_path):
    pair, (model, path) = learned_pair[0], reviewed
    rows = bank_rows(200) + ROWS * 40
    bitext = pair.bitext([rows[n * 7 % len(rows)] for n in range(len(rows))], "again")
    train(tmp_path / "new", jobs=1, extend=True, corrections=path, **pair.keywords, **bitext)
    assert not EditTable(read_model(tmp_path / "new")).of_word("boat<n>", Force.OFFER)
    with pytest.warns(UserWarning, match="no clear gain"):
        train(tmp_path / "adapted", jobs=1, from_=model, directory=pair.folder, **bitext)
    for name in ("new", "adapted"):
        assert translated(pair, tmp_path / name) == "stream ship. penny penny vault."
        assert "vault<n>" not in {row["writes"] for row in review(pair, tmp_path / name, text)}
    with pytest.warns(UserWarning, match="2 earlier corrections"):
        train(model, jobs=1, extend=True, **pair.keywords, **bitext)


def test_merging_can_take_just_what_was_accepted(learned_pair, reviewed, tmp_path):
    pair, model = learned_pair
    command = [
        "lexsel",
        "suggest",
        *pair.flags,
        "--accepted",
        "--merge",
        pair.folder / "aaa-bbb.dix",
    ]
    output_of(*command, "--model", reviewed[0], "-o", tmp_path / "merged.dix")
    merged = (tmp_path / "merged.dix").read_text()
    assert "vault" in merged and "ferry" not in merged and "paddle" not in merged
    assert_fails(run(*command, "--model", model), 1, "no accepted edits")


def test_a_review_with_verdicts_is_not_overwritten(learned_pair, text, reviewed):
    (model, path), before = reviewed, reviewed[1].read_bytes()
    command = ["lexsel", "suggest", *learned_pair[0].flags, "--model", model, "--review", text]
    assert_fails(run(*command, "-o", path), 2, "holds verdicts")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "edit",
    [
        offer("'s<gen>", "de<pr>", output("por parte de", "gen", "pr")),
        offer("ezin<ADI>", "poder<vbmod>", output("no", "ADI", "adv")),
        offer("*20th", "*20th", output("vigésimo", "", "adj")),
        phrase("turn<vblex> off<adv>", output("apagar", "vblex"), DROPPED, has_gap=True),
        phrase("of<pr> the<det> year<n>", DROPPED, None, output("anual", "n", "adj")),
    ],
)
def test_any_edit_can_be_rejected_by_its_row(edit, tmp_path):
    (tmp_path / "r").write_bytes(as_csv(HEADINGS, [["no", *ReviewRow(edit, 0).cells()[1:]]]))
    (verdict,) = verdicts_among(read_corrections(tmp_path / "r"))
    assert verdict.subject == edit.subject and Bans([verdict]).forbids(edit)


def test_a_spreadsheets_capitals_and_spaces_change_no_verdict(tmp_path):
    (tmp_path / "r").write_text("verdict,pattern,writes\nNo,Ice<n>\u00a0cream<n>,NULL  Helado<n>\n")
    (verdict,) = verdicts_among(read_corrections(tmp_path / "r"))
    assert verdict.subject == ("ice<n> cream<n>", "helado<n>")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("x;car<n>;auto<n>", "line 2: 'x' is no verdict"),
        ("yes;car<n>;coche", "line 2: the pattern or what it writes has been changed"),
        (";car<n>;auto<n>\n?;bus<n>;bus<n>", "no row has a verdict"),
        ("yes;car<n>;auto<n>\nno;car<n>;auto<n>", "line 3: contradicts .*line 2"),
    ],
)
def test_a_doubtful_review_is_refused(rows, fault, tmp_path):
    (tmp_path / "r").write_text(f"Verdict;Pattern;Writes\n{rows}\n")
    with pytest.raises(LexselError, match=fault):
        verdicts_among(read_corrections(tmp_path / "r"))


@needs("chromium", "chromedriver")
def test_the_page_of_diff_saves_a_review(learned_pair, text, tmp_path):
    pair, model = learned_pair
    output_of("lexsel", "diff", text, *pair.flags, "--model", model, "-o", tmp_path / "d.html")
    with browser_at(tmp_path / "d.html") as page:
        page.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
        )
        assert column(page, "review", 3) == ["3", "1", "1"]
        assert MARKUP in column(page, "review", 4)[1]
        buttons = page.find_elements("css selector", "#review td button")
        # `vault` is rejected and then accepted, `ferry` is rejected, and `paddle` is left open.
        for number in (1, 0, 3, 4, 4):
            buttons[number].click()
        page.find_element("id", "save").click()
        deadline = time.monotonic() + 30
        while not (tmp_path / "review.csv").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        assert page.get_log("browser") == []
    verdicts = {
        each.translation: each.verdict for each in read_corrections(tmp_path / "review.csv")
    }
    assert verdicts == {"vault<n>": True, "ferry<n>": False}
    assert "'=1+1" in (tmp_path / "review.csv").read_text("utf-8-sig")
