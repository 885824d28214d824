"""Which model runs on a pair and where, and the warnings of a wrong one."""

import json
import shutil
import warnings

import pytest
from edit_support import offer, output
from support import assert_fails, needs, output_of, run
from toy_pair import ENTRIES, ToyPair

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair import built_in_models
from lexsel_rbmt.apertium.pair.splice import write_mode
from lexsel_rbmt.apertium.pair.stage_choice import choose_stage
from lexsel_rbmt.commands.flags import selection_options, stage_parser
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.file import Model, built_in_path, read_model, write_model

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp", "apertium")


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    pair = ToyPair(tmp_path_factory.mktemp("pair"), rules="coin+bank:lender")
    train(pair.folder / "m", method="maxent", jobs=1, **pair.keywords, **pair.bitext())
    return pair.folder / "m"


@pytest.fixture
def pair(tmp_path, trained):
    """The pair of `trained`, built again in another folder, with the model as `m`."""
    shutil.copy(trained, tmp_path / "m")
    return ToyPair(tmp_path, rules="coin+bank:lender")


def rewritten(path, without=(), **arrays):
    model = read_model(path)
    languages = {k: v for k, v in model.metadata["languages"].items() if k not in without}
    write_model(Model(model.metadata | {"languages": languages}, model.arrays | arrays), path)


def slot_of(pair, mode=None, **options):
    """The slot of the mode that is written, without the folders of its files."""
    path = write_mode(
        *choose_stage(mode or pair.mode, **options), pair.folder / ("b" if mode else "a")
    )
    written = find_mode(path)
    stages = [written.stages[n].replace("'", "").split() for n in written.slot()]
    text = " | ".join(" ".join(word.split("/")[-1] for word in words) for words in stages)
    return text.replace("lrx-proc -m aaa-bbb.autolex.bin", "RULES")


def with_own_stage(pair, stage, before="apertium-transfer"):
    pair.mode.write_text(pair.mode.read_text().replace(before, f"{stage} | {before}"))


def arguments_of(command, pair):
    (pair.folder / "c").write_text("river bank.\tbank\tshore\n")
    files = pair.bitext([("river bank.", "stream shore.")], "test").values()
    more = {
        "mode": ["-o", pair.folder / "out"],
        "eval": ["--end-to-end", "--json", *files],
        "correct": ["--check", pair.folder / "c"],
    }
    return ["lexsel", command, *pair.flags, *more.get(command, [])]


@pytest.mark.parametrize("old", [False, True])
def test_another_standard_is_noticed_and_an_alias_is_not(pair, old):
    model = pair.folder / "m"
    if old:
        rewritten(model, ["pipeline_checksum", "dictionary_checksum", "target_mode"])
    choose_stage(pair.write_mode("aaa-bbb_alias", "aaa", "bbb", rules=True), model=model)
    with pytest.warns(UserWarning, match="for aaa-bbb, not aaa-bbb_x, which is another written"):
        choose_stage(pair.write_mode("aaa-bbb_x", "aaa", "bbb"), model=model)
    with pytest.raises(LexselError, match="not bbb-aaa, which is the other direction"):
        choose_stage(pair.reverse_mode, model=model)


def test_a_renamed_mode_is_still_the_models(pair):
    choose_stage(pair.mode.rename(pair.folder / "mine.mode"), model=pair.folder / "m")


@pytest.mark.parametrize("command", ["translate", "mode", "eval", "explain", "correct"])
def test_a_changed_dictionary_is_noticed(pair, command):
    arguments = [*arguments_of(command, pair), "--model", pair.folder / "m"]
    pair.bidix(f"{ENTRIES} boat:penny")
    result = run(*arguments, stdin=b"river bank.")
    (message,) = result.stderr.decode().splitlines()
    assert result.returncode == 0
    assert "the dictionary of aaa-bbb has changed" in message
    assert message.endswith("Train the model again.")


def test_a_model_without_the_checksum_gets_no_warning(pair):
    rewritten(pair.folder / "m", ["dictionary_checksum"])
    pair.bidix("bank:shore")
    choose_stage(pair.mode, model=pair.folder / "m")


def test_a_changed_dictionary_file_is_noticed(tmp_path, gold):
    (words := tmp_path / "words.tsv").write_text("casa<n>\tóga<n>\n", "utf-8")
    languages = {"analysers": ["spa", "grn"], "dictionary": words}
    train(tmp_path / "m", biltrans=gold[0], ref=gold[1], method="maxent", jobs=1, **languages)
    choose_stage(model=tmp_path / "m")
    words.write_text("casa<n>\ttapýi<n>\n", "utf-8")
    with pytest.warns(UserWarning, match=r"the dictionary \S*words.tsv has changed"):
        choose_stage(model=tmp_path / "m")


def test_a_modes_own_model_and_flags_stay(pair, trained):
    with_own_stage(pair, "lexsel-proc -m --beam 3 --method=maxent m")
    assert output_of("lexsel", "translate", *pair.flags, stdin=b"river bank.") == "stream shore."
    assert slot_of(pair) == "RULES | lexsel-proc -m --beam=3 --method=maxent m"
    assert slot_of(pair, beam=2, scorers="maxent") == (
        "RULES | lexsel-proc -m --beam=2 --scorers=maxent m"
    )
    assert slot_of(pair, model=shutil.copy(trained, pair.folder / "n")) == "RULES | lexsel-proc n"


def test_a_modes_own_stage_stays_ahead_of_its_rules(pair):
    with_own_stage(pair, "lexsel-proc --min-confidence 0.5 m", before="lrx-proc")
    assert slot_of(pair) == "lexsel-proc --min-confidence=0.5 m | RULES"
    assert json.loads(output_of(*arguments_of("eval", pair)))["chrf"]["lexsel"] == 100


def test_a_fault_in_a_modes_own_stage_names_the_mode(pair):
    with_own_stage(pair, "lexsel-proc --beam wide m")
    with pytest.raises(LexselError, match=r"aaa-bbb\.mode.*--beam"):
        choose_stage(pair.mode)


@pytest.mark.parametrize(
    ("name", "bidix", "model"),
    [
        ("es-pt", "b", "spa-por"),
        ("spa-por_BR", "b", "spa-por_BR"),
        ("es-pt_X", "es-pt.bin", None),
        ("es_X-pt", "es-pt.bin", None),
        ("es-pt_BR-latin1", "es-pt.bin", "spa-por_BR"),
        ("eco-es-pt", "eco-es-pt.bin", None),
    ],
)
def test_a_modes_built_in_model(tmp_path, monkeypatch, name, bidix, model):
    monkeypatch.setattr(built_in_models, "FOLDER", tmp_path)
    for file in ("spa-por.lexsel", "spa-por_BR.lexsel", "README.md"):
        (tmp_path / file).touch()
    (tmp_path / f"{name}.mode").write_text(f"lt-proc -b {bidix}")
    assert list(built_in_models.built_in_models()) == ["spa-por", "spa-por_BR"]
    found = built_in_models.built_in_model(find_mode(tmp_path / f"{name}.mode"))
    assert (found and found.stem) == model


def test_a_built_in_model_is_for_any_release_of_its_pair(pair, monkeypatch):
    monkeypatch.setattr(built_in_models, "FOLDER", pair.folder)
    (pair.folder / "m").rename(pair.folder / "aaa-bbb.lexsel")
    pair.bidix(f"{ENTRIES} boat:penny")
    assert slot_of(pair) == "RULES | lexsel-proc aaa-bbb"
    assert choose_stage(pair.mode.rename(pair.folder / "mine.mode"))[0].model


def test_two_letter_codes_name_the_same_pair(pair):
    assert slot_of(pair, pair.mode.rename(pair.folder / "en-es.mode")).startswith("RULES | lexsel")


def test_a_pair_with_no_model_stays_as_it_is(pair):
    outputs = {}
    for command in ["translate", "mode", "eval", "explain"]:
        result = run(*arguments_of(command, pair), stdin=b"river bank.")
        (message,) = result.stderr.decode().splitlines()
        assert result.returncode == 0
        assert f"`lexsel train --pair {pair.mode} --source" in message
        outputs[command] = result.stdout.decode()
    assert (outputs["translate"], outputs["explain"]) == ("stream lender.", "")
    assert (pair.folder / "out/modes/aaa-bbb.mode").read_text() == pair.mode.read_text()
    assert json.loads(outputs["eval"])["changed"] == 0
    assert b"bank<n> gets lender<n>, not shore<n>" in run(*arguments_of("correct", pair)).stdout


def test_before_rules_writes_two_stages_once(pair):
    both = "lexsel-proc --beam=2 --before-rules m | RULES | lexsel-proc --beam=2 m"
    options = {"model": pair.folder / "m", "beam": 2}
    assert slot_of(pair, before_rules=True, **options) == both
    written = pair.folder / "a/modes/aaa-bbb.mode"
    assert slot_of(pair, written) == slot_of(pair, written, before_rules=True, **options) == both
    assert slot_of(pair, written, replace_rules=True) == "lexsel-proc --beam=2 m"
    no_rules = pair.write_mode(pair.name, "aaa", "bbb")
    assert slot_of(pair, no_rules, before_rules=True, **options) == "lexsel-proc --beam=2 m"


def placed(pair, placement):
    model = read_model(pair.folder / "m")
    model.metadata["summary"]["placement"] = placement
    write_model(model, path := pair.folder / "aaa-bbb.lexsel")
    return path


def test_a_stored_placement_holds_unless_a_flag_says_otherwise(pair, monkeypatch):
    monkeypatch.setattr(built_in_models, "FOLDER", pair.folder)
    monkeypatch.setattr(built_in_path, "__defaults__", (pair.folder,))
    placed(pair, "replace-rules")
    assert slot_of(pair) == "lexsel-proc aaa-bbb"
    assert slot_of(pair, after_rules=True) == "RULES | lexsel-proc aaa-bbb"
    assert slot_of(pair, pair.folder / "a/modes/aaa-bbb.mode").startswith("RULES | ")
    assert slot_of(pair, model=pair.folder / "m") == "RULES | lexsel-proc m"
    placed(pair, "before-rules")
    assert slot_of(pair).startswith("lexsel-proc --before-rules aaa-bbb | RULES | ")
    assert slot_of(pair, method="hmm1") == "RULES | lexsel-proc --method=hmm1 aaa-bbb"


def test_a_stored_placement_keeps_rules_that_it_was_not_measured_against(pair, monkeypatch):
    monkeypatch.setattr(built_in_models, "FOLDER", pair.folder)
    placed(pair, "replace-rules")
    standard = pair.write_mode("aaa-bbb_x", "aaa", "bbb", rules=True)
    standard.write_text(standard.read_text().replace("lrx-proc -m", "lrx-proc"))
    with pytest.warns(UserWarning, match="another written standard"):
        assert (
            choose_stage(standard, model=pair.folder / "aaa-bbb.lexsel")[0].placement
            == "after-rules"
        )
    pair.bidix(f"{ENTRIES} boat:penny")
    assert choose_stage(pair.mode)[0].placement == "before-rules"


def test_an_adapted_model_has_a_placement_only_if_its_start_had(pair):
    options = {"jobs": 1, **pair.keywords, **pair.bitext()}
    with warnings.catch_warnings(action="ignore"):
        summary = train(pair.folder / "n", from_=placed(pair, "replace-rules"), **options)
        assert "placement" not in train(pair.folder / "o", from_=pair.folder / "m", **options)
    assert choose_stage(model=pair.folder / "n")[0].placement == summary["translation"]["best"]
    assert "which the model stores" in output_of("lexsel", "info", pair.folder / "n")


def test_an_unknown_placement_is_damage(pair):
    with pytest.raises(LexselError, match=r"damaged.*summary\.placement"):
        choose_stage(pair.mode, model=placed(pair, "beside"))


def test_extend_goes_to_the_last_stage_of_a_model_that_has_learned(pair):
    ferry = offer("boat<n>", "ship<n>", output("ferry", "n"))
    write_model(with_edits(read_model(model := pair.folder / "m"), [ferry]), model)
    assert slot_of(pair, model=model, no_extend=True) == "RULES | lexsel-proc m"
    both = "lexsel-proc --before-rules m | RULES | lexsel-proc --extend m"
    assert slot_of(pair, model=model, before_rules=True) == both
    written = pair.folder / "a/modes/aaa-bbb.mode"
    assert slot_of(pair, written) == both
    assert slot_of(pair, written, no_extend=True) == both.replace("--extend ", "")


def test_the_stage_passes_on_only_the_switches_given():
    assert selection_options(stage_parser().parse_args([])) == {}
    args = stage_parser().parse_args(["--before-rules", "--extend"])
    assert selection_options(args) == {"before_rules": True, "extend": True}


def test_flags_that_do_not_go_together():
    both = ["--before-rules", "--replace-rules"]
    assert_fails(run("lexsel", "translate", "--pair", "x", *both), 2, *both)
    assert_fails(run("lexsel", "eval", "a", "b", "--before-rules"), 2, "--end-to-end")
    assert_fails(run("lexsel", "eval", "a", "b", "--after-rules"), 2, "--end-to-end")
