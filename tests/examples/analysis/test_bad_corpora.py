import re

import pytest
from scale_support import sentences, written
from support import assert_fails, needs, output_of, run, write_gold

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.examples.analysis.checks import check_text
from lexsel_rbmt.examples.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.jobs.workers import Workers


def warnings_of(folder, **options):
    with pytest.warns(UserWarning, match=".") as caught:
        train(folder / "model", **{"pair": "eng-spa", "scorers": "frequency"} | options, force=True)
    return [str(warning.message) for warning in caught]


def line_of(message, path):
    return int(re.match(rf"{re.escape(str(path))}, line (\d+):", message)[1])


@needs("eng-spa")
@pytest.mark.parametrize(("side", "how"), [(0, "1 behind"), (1, "1 ahead")])
def test_drift_is_placed_in_its_file(tmp_path, side, how):
    """An earlier file and skipped lines do not move the line's number."""
    sides = sentences(700)
    sides[0][20:50] = [""] * 30
    del sides[side][300]
    sides[side].append("Fin.")
    (tmp_path / "first").mkdir()
    first, second = written(tmp_path / "first", *sentences(90)), written(tmp_path, *sides)
    (message,) = warnings_of(tmp_path, **{name: [first[name], second[name]] for name in first})
    assert f"out of step (the target is {how})" in message
    assert line_of(message, second["source"]) == pytest.approx(301, abs=2)


def test_drift_needs_no_pair_and_ends_where_the_sides_meet_again(tmp_path):
    source, target = sentences(900)
    target[200:600] = target[200:600][::-1]
    files = written(tmp_path, source, target)
    (message,) = warnings_of(tmp_path, pair=None, open_vocabulary=True, **files)
    assert line_of(message, files["source"]) == pytest.approx(201, abs=25)
    assert int(re.search(r"for (\d+) lines", message)[1]) == pytest.approx(400, abs=50)


@needs("eng-spa")
def test_sides_that_are_swapped_from_some_line_on(tmp_path):
    source, target = sentences(200)
    files = written(tmp_path, source[:120] + target[120:], target[:120] + source[120:])
    for message, path in zip(warnings_of(tmp_path, **files), files.values(), strict=True):
        assert "swapped" in message
        assert line_of(message, path) == 121


@needs("eng-spa")
def test_more_target_text_in_the_wrong_language(tmp_path):
    (tmp_path / "de").write_text("Der Hund schläft heute unter dem Tisch.\n" * 40, "utf-8")
    files = written(tmp_path, *sentences(100))
    (message,) = warnings_of(tmp_path, target_text=tmp_path / "de", **files)
    assert "the target does not look like spa" in message
    assert "swapped" not in message
    assert line_of(message, tmp_path / "de") == 1


def test_a_model_that_learned_nothing_is_not_written_in_silence(tmp_path):
    gold = write_gold(tmp_path, ["the bank=orilla is here ."], 300)
    (message,) = warnings_of(tmp_path, pair=None, **gold)
    assert "no better than the first candidate" in message


def test_a_small_lexicon_is_not_taken_for_another_language(tmp_path):
    spanish = ["La casa del distrito municipal es grande.", "Comen pan en la casa."] * 60
    guarani = ["Óga tuicha distrito municipal.", "Okaru mbujape panadería central."] * 60
    languages = Languages(analysers=["spa", "grn"])

    def check(source, target):
        corpus = Corpus(**written(tmp_path, source, target))
        check_text(analyse_bitext(corpus, languages, Workers(1)), languages, force=False)

    check(spanish, guarani)
    with pytest.raises(LexselError, match="does not look like"):
        check(guarani, spanish)


@needs("eng-spa")
def test_a_list_of_names_is_no_other_language(tmp_path):
    names = [f"Zaq{letter}, Yib{letter} and Qor{letter}." for letter in "abcdefghij" * 6]
    corpus = Corpus(**written(tmp_path, names, [line.replace("and", "y") for line in names]))
    text = analyse_bitext(corpus, Languages("eng-spa"), Workers(1))
    assert check_text(text, Languages("eng-spa"), force=False) is None


@needs("eng-spa")
def test_a_short_odd_run_in_a_long_corpus_is_only_a_warning(tmp_path):
    source, target = sentences(1500)
    source[700:720] = target[700:720] = ["zapf dingbats arialuni"] * 20
    languages = Languages("eng-spa")
    text = analyse_bitext(Corpus(**written(tmp_path, source, target)), languages, Workers(1))
    with pytest.warns(UserWarning, match="for 20 lines"):
        check_text(text, languages, force=False)


def spoiled(fault, size):
    source, target = sentences(size)
    return {
        "swapped": (target, source),
        "out of step": (source, [*target[1:], target[0]]),
        "does not look like spa": (source, ["Der Hund schläft heute unter dem Tisch."] * size),
    }[fault]


@needs("eng-spa")
@pytest.mark.parametrize(
    ("fault", "size"),
    [
        ("swapped", 8),
        ("swapped", 200),
        ("out of step", 50),
        ("out of step", 200),
        ("does not look like spa", 8),
        ("does not look like spa", 200),
    ],
)
def test_bad_text_leaves_the_old_model_as_it_was(tmp_path, fault, size):
    (tmp_path / "m").write_text("a good model")
    files = written(tmp_path, *spoiled(fault, size))
    with pytest.raises(LexselError, match=f"{fault}.*--force"):
        train(tmp_path / "m", pair="eng-spa", scorers="frequency", **files)
    assert (tmp_path / "m").read_text() == "a good model"


@needs("eng-spa")
def test_suggest_refuses_bad_text_too_unless_it_is_forced(tmp_path):
    files = written(tmp_path, *spoiled("out of step", 200))
    command = [
        "lexsel",
        "suggest",
        "-q",
        "--pair=eng-spa",
        *(f"--{k}={v}" for k, v in files.items()),
    ]
    assert_fails(run(*command), 1, "out of step", "--force")
    assert "<dictionary>" in output_of(*command, "--force")
