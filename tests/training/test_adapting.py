"""`train --from`: new text changes what it speaks of, and the rest stays."""

import numpy as np
import pytest
from support import PLAIN_SCORERS, ROOT, assert_fails, needs, output_of, run, stream, toy_examples
from toy_pair import bank_rows

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.model.file import Model, prefixed, write_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.training.adapting.merging import grown, merged
from lexsel_rbmt.training.summary import summary_lines

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
# In the starting model's text these were `stream shore` and `cord`.
NEW_ROWS = [("river bank.", "brook shore."), ("coin rope.", "penny sheet."), ("canvas.", "sail.")]


def translated(pair, model, text):
    flags = [*pair.flags, "--model", model]
    return output_of("lexsel", "translate", *flags, stdin=text.encode()).strip()


@pytest.fixture(scope="module")
def adapted(learned_pair, tmp_path_factory):
    pair, model = learned_pair
    folder = tmp_path_factory.mktemp("adapted")
    (folder / "c").write_text("canvas coin\tvault\nboat\t-ferry\n")
    output_of(
        "lexsel", "correct", folder / "c", *pair.flags, "--model", model, "-o", folder / "start"
    )
    rows = [
        (f"{'boat ' * (n % 7)}{a}", f"{'ship ' * (n % 7)}{b}")
        for n in range(60)
        for a, b in NEW_ROWS
    ]
    text = pair.bitext(rows, "new")
    summary = train(folder / "m", from_=folder / "start", directory=pair.folder, jobs=1, **text)
    return pair, folder / "m", summary


def test_the_new_text_wins_and_the_starting_model_keeps_the_rest(adapted):
    pair, model, _ = adapted
    new, old = "river bank. coin rope.", "money bank. coin coin bank. Oar. coin net."
    assert translated(pair, model.with_name("start"), new) == "stream shore. penny cord."
    assert translated(pair, model, f"{new} {old}") == (
        "brook shore. penny sheet. cash lender. penny penny vault. Paddle. penny mesh."
    )


def test_its_corrections_and_terms_stay(adapted):
    pair, model, _ = adapted
    assert translated(pair, model, "canvas coin. river boat.") == "vault. brook ship."


def test_the_summary_compares_with_the_starting_model(adapted):
    summary = adapted[2]
    translation = summary["translation"]
    ours = translation["placements"]["after-rules"]["chrf"]
    assert translation["stock"] < translation["start"]["chrf"] < ours
    assert summary["learned"]["kept"] == 2
    assert any(line.startswith("  gain by adapting     +") for line in summary_lines(summary))


def test_an_adapted_model_is_adapted_again(adapted, tmp_path):
    pair, model, _ = adapted
    text = pair.bitext(bank_rows(200), "again")
    train(tmp_path / "m", from_=model, jobs=1, **pair.keywords, **text)
    assert (
        translated(pair, tmp_path / "m", "river bank. coin rope.") == "stream shore. penny sheet."
    )


@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
@pytest.mark.parametrize("name", ["v1", "7908e13-extend"])
def test_a_released_model_is_adapted(adapted, tmp_path, name):
    pair, start = adapted[0], ROOT / f"tests/compatibility/{name}.lexsel"
    train(
        tmp_path / "m", from_=start, jobs=1, **pair.keywords, **pair.bitext(bank_rows(200), "old")
    )
    assert (
        translated(pair, tmp_path / "m", "river bank. money bank.") == "stream shore. cash lender."
    )


def test_exported_rules_follow_the_adaptation(adapted, tmp_path):
    pair, model, _ = adapted
    printed = output_of("lexsel", "export", model, "-d", pair.folder, "-o", tmp_path / "r.lrx")
    assert "1 terms" in printed
    output_of("lrx-comp", tmp_path / "r.lrx", tmp_path / "r.bin")
    unit = b"^river<n>/stream<n>/brook<n>$ ^bank<n>/shore<n>$"
    assert output_of("lrx-proc", "-m", tmp_path / "r.bin", stdin=unit).startswith(
        "^river<n>/brook<n>$"
    )


@pytest.mark.parametrize("scorer", PLAIN_SCORERS)
def test_new_strings_change_no_scorers_opinion(full_model, tmp_path, scorer):
    start, examples = load_model(full_model), toy_examples(["a crane:grúa,grulla=grúa by water ."])
    examples.text.types.vocabularies = Vocabularies.of(start).joined(examples.vocabularies)
    assert len(examples.vocabularies.words) > len(Vocabularies.of(start).words)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(examples), "offered", lambda _: start.arrays["frequency.pairs.keys"])
        new = grown(start, examples)
    # The new text has found no margins and no edits of its own.
    order = dict(start.section("order"), firsts=np.zeros(len(examples.vocabularies.words), "i4"))
    new.arrays |= prefixed("order", order)
    write_model(Model(start.metadata, merged(start, new).arrays), tmp_path / "m")
    text = stream("the river bank is here . sea old seal .").encode()
    before, after = (Selector(load_model(m), scorers=scorer) for m in (full_model, tmp_path / "m"))
    assert before.decisions(text) == after.decisions(text)


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        ({"method": "memm"}, "Drop --method"),
        ({"source": None}, "needs text"),
        ({"pair": "bbb-aaa"}, "is for aaa-bbb, not bbb-aaa"),
        ({"from_": "xxx-yyy"}, "cannot open the model"),
    ],
)
def test_what_cannot_be_adapted(learned_pair, tmp_path, options, phrase):
    pair, model = learned_pair
    usual = {"from_": model, "source": "a", "target": "b", **pair.keywords}
    with pytest.raises(LexselError, match=phrase):
        train(tmp_path / "m", **usual | options)


@pytest.mark.parametrize("name", ["eng-spa", "en-es"])
def test_a_built_in_models_name_stands_for_its_path(name):
    assert Selector(name).signature == Selector().signature


def test_a_file_comes_before_a_built_in_model_of_its_name(model, tmp_path):
    (tmp_path / "eng-spa").write_bytes(model.read_bytes()[:100])
    assert_fails(run("lexsel-proc", "eng-spa", cwd=tmp_path), 1, "truncated")
    assert output_of("lexsel-proc", "spa-eng", cwd=tmp_path, stdin=b"^a/b$") == "^a/b$"
