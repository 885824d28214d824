"""`lexsel diff`, in a terminal and in headless Chromium."""

import json

import pytest
from support import assert_fails, browser_at, column, needs, output_of, run

from lexsel_rbmt.evaluation.changes import find_changes
from lexsel_rbmt.evaluation.changes_shown import as_lines

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
MARKUP = "<img src=x onerror=alert(1)>"
ROWS = [
    ("river boat.", "stream ferry."),
    ("money coin.", "cash penny."),
    ("coin coin bank.", "penny penny lender."),
    (f"river boat. {MARKUP}", "stream ferry."),
]


@pytest.fixture(scope="module")
def flags(learned_pair):
    pair, model = learned_pair
    return [*pair.bitext(ROWS, "diff").values(), *pair.flags, "--model", model]


def test_it_needs_no_reference(flags):
    printed = output_of("lexsel", "diff", *flags[2:], stdin=flags[0].read_bytes()).splitlines()
    assert printed[2:4] == ["1: river boat.", "    stream [-ship-] {+ferry+}."]
    assert printed[-5:] == [
        "Lines  Commonest changes",
        "    2  ship → ferry",
        "    1  lender → vault",
        "",
        "3 of 4 lines differ.",
    ]


def test_a_reference_puts_the_loss_first_and_gives_a_test(flags):
    found = json.loads(output_of("lexsel", "diff", *flags, "--json"))
    worst, *_, best = found["lines"]
    assert (worst["number"], worst["changes"], best["number"]) == (3, [["lender", "vault"]], 1)
    assert worst["gain"] < 0 < best["gain"]
    assert 0 < found["chrf"]["p_value"] <= 1


def test_two_models(flags, tmp_path):
    (tmp_path / "c").write_text("boat\t-ferry\n")
    output_of("lexsel", "correct", tmp_path / "c", *flags[2:], "-o", tmp_path / "m")
    printed = output_of("lexsel", "diff", flags[0], *flags[2:], "--against", tmp_path / "m")
    assert "ship → ferry" in printed
    assert "vault" not in printed


def test_saved_output_must_be_of_the_same_text(flags):
    result = run("lexsel", "diff", *flags[2:6], "--against", flags[1], stdin=b"river.\n")
    assert_fails(result, 1, "has 4 lines, and the text has 1")
    assert_fails(run("lexsel", "diff", *flags, "--against", flags[1]), 2, "as it is built")


def test_spacing_is_no_change_and_control_characters_are_not_printed():
    changes = find_changes(("a", "b"), ["x", "y\x1b[2J"], ["a  b .", "a b"], ["a b.", "c a"], None)
    assert list(as_lines(changes, False))[1:3] == ["2: y?[2J", "    {+c+} a [-b-]"]


@needs("chromium", "chromedriver")
def test_the_page_sorts_searches_and_keeps_text_as_text(flags, tmp_path):
    assert "3 of 4 lines" in output_of("lexsel", "diff", *flags, "-o", tmp_path / "d.html")
    with browser_at(tmp_path / "d.html") as page:
        assert column(page, "lines", 1) == ["3", "4", "1"]
        assert page.find_element("css selector", "#lines ins").text == "vault"
        page.find_element("css selector", "#lines th button").send_keys("\n")
        assert column(page, "lines", 1) == ["1", "3", "4"]
        page.find_element("css selector", "#changes td button").click()
        assert column(page, "lines", 1) == ["1", "4"]
        assert page.find_element("tag name", "output").text == "2 of 3 lines"
        assert MARKUP in column(page, "lines", 3)[1]
        assert len(page.find_elements("css selector", "script, img")) == 1
        assert page.get_log("browser") == []
