"""A model must not make a pair's translation worse. These run the real programs on a toy pair."""

import json
import random
import re

import numpy as np
import pytest
from sacrebleu.metrics.chrf import CHRF
from sacrebleu.metrics.helpers import extract_all_char_ngrams
from support import ROOT, needs, output_of, run
from toy_pair import ENTRIES, SOURCE_WORDS, TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.edits.trials.chrf_gain import LENGTH_COST, chrf_gain
from lexsel_rbmt.stage.scorers.order import BARRED
from lexsel_rbmt.training.fitting.order import SUPPORT, Rival
from lexsel_rbmt.training.guarding.changes import Changes, Trials
from lexsel_rbmt.training.guarding.margins import tune_margins
from lexsel_rbmt.training.record import check_gain
from lexsel_rbmt.training.summary import summary_lines

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
no_gain = pytest.mark.filterwarnings("ignore:.*no clear gain")


def trained(pair, rows=None, **options):
    summary = train(pair.folder / "m", jobs=1, **pair.keywords, **pair.bitext(rows), **options)
    return pair.folder / "m", summary


def translated(pair, text, *flags):
    command = ["lexsel", "translate", *pair.flags, "--model", pair.folder / "m", *flags]
    return output_of(*command, stdin=text.encode()).strip()


def test_the_summary_leads_with_the_finished_translation(tmp_path):
    model, summary = trained(ToyPair(tmp_path))
    translation = summary["translation"]
    result = translation["placements"]["after-rules"]
    assert translation["stock"] < 90 and result["chrf"] == 100
    assert result["p_value"] < 0.01 and result["new_marks"] == 0 and not translation["worse"]
    line = translation["better"][0]
    assert line["stock"].endswith("stream lender.") and line["lexsel"].endswith("stream shore.")
    assert next(summary_lines(summary)).startswith("Finished translation")
    assert summary["target_mode"] == "bbb-aaa"
    # The corpus may be private where the model is not.
    assert b"stream shore" not in model.read_bytes()
    shown = " ".join(output_of("lexsel", "info", model).split())
    assert f"with lexsel 100.00 (+{100 - translation['stock']:.2f}, p = 0.001)" in shown


def test_a_model_without_a_clear_gain_gets_a_warning_and_changes_nothing(tmp_path):
    pair, chance = ToyPair(tmp_path), random.Random(0)
    endings = ["lender."] * 3 + ["shore."]
    rows = [(s, f"{t.rpartition(' ')[0]} {chance.choice(endings)}") for s, t in bank_rows()]
    with pytest.warns(UserWarning, match="no clear gain"):
        trained(pair, rows)
    text = "\n".join(source for source, _ in rows)
    assert translated(pair, text) == pair.translate(text)


def test_a_model_that_is_clearly_worse_is_refused_unless_forced():
    placements = {"after": {"chrf": 49.0, "p_value": 0.001}}
    translation = {"stock": 50.0, "best": "after", "placements": placements}
    summary = {"held_out": 500, "held_out_errors": {}, "translation": translation}
    with pytest.raises(LexselError, match=r"worse than the stock pair.*1\.00 chrF.*--force"):
        check_gain(summary, "full", force=False)
    with pytest.warns(UserWarning, match="no clear gain"):
        check_gain(summary, "full", force=True)


@pytest.mark.parametrize("entries", ["bank:lender bank:shore.n.f", "bank:shore.n.f bank:lender"])
@no_gain
def test_a_candidate_that_cannot_be_generated_loses_until_it_is_mended(tmp_path, entries):
    others = ENTRIES.partition("bank:shore")[2]
    pair = ToyPair(tmp_path, entries=entries + others)
    _, summary = trained(pair)
    assert summary["faults"] == {"bank<n> -> shore<n><f>": 300}
    assert "bank<n> -> shore<n><f> (300)" in "\n".join(summary_lines(summary))
    assert translated(pair, "river bank.") == "stream lender."
    pair.bidix(entries.replace(".n.f", "") + others)
    assert translated(pair, "river bank.") == "stream shore."


@no_gain
def test_a_word_that_most_lines_have_does_not_win_for_that(tmp_path):
    words = "with.pr out.pr boat coin", "beside.pr of.pr ship penny"
    pair = ToyPair(
        tmp_path, *words, "with.pr:beside.pr with.pr:of.pr out.pr:of.pr boat:ship coin:penny"
    )
    rows = [
        (
            f"boat with coin{' out boat' * bool(n % 9)}.",
            f"ship {word} penny{' of ship' * bool(n % 9)}.",
        )
        for n, word in enumerate(["beside", "beside", "beside", "of"] * 90)
    ]
    model, summary = trained(pair, rows)
    assert summary["examples"] == 360
    unit = b"^with<pr>/beside<pr>/of<pr>$"
    (decision,) = Selector(model, method="most-frequent").decisions(unit)
    assert decision.probabilities[0] == pytest.approx(0.75, abs=0.05)


@pytest.mark.parametrize(("other", "output"), [(" raft", "stream ship."), ("", "stream .")])
@no_gain
def test_a_word_is_dropped_only_if_the_translators_drop_it(tmp_path, other, output):
    pair = ToyPair(tmp_path, target_words=f"{TARGET_WORDS} raft")
    pair.bidix(f"{ENTRIES} boat:")
    rows = [("river boat.", f"stream{other}."), ("coin boat.", "penny ship.")] * 100
    trained(pair, rows)
    assert translated(pair, "river boat.", "-u") == output


@pytest.mark.parametrize(("documents", "output"), [(1, "cash stamp."), (40, "cash otter.")])
def test_many_examples_from_one_document_leave_the_first_candidate(tmp_path, documents, output):
    words = f"{SOURCE_WORDS} seal", f"{TARGET_WORDS} stamp otter"
    pair = ToyPair(tmp_path, *words, f"{ENTRIES} seal:stamp seal:otter")
    ids = [f"bank {n // 5}" for n in range(300)] + [f"seal {n % documents}" for n in range(80)]
    (tmp_path / "ids").write_text("\n".join(ids))
    trained(pair, bank_rows() + [("money seal.", "cash otter.")] * 80, documents=tmp_path / "ids")
    assert translated(pair, "money seal.") == output


def test_the_model_overrules_the_rules_only_when_asked_and_only_where_it_is_better(tmp_path):
    words = f"{SOURCE_WORDS} seal bat", f"{TARGET_WORDS} stamp otter club flier"
    entries = f"{ENTRIES} seal:stamp seal:otter bat:club bat:flier"
    pair = ToyPair(tmp_path, *words, entries, "bank:lender seal:otter coin+seal:stamp bat:flier")
    _, summary = trained(pair, bank_rows() + [("boat seal.", "ship otter.")] * 40)
    assert summary["translation"]["best"] == "before-rules"
    assert summary["translation"]["left_by_rules"] == 0
    assert "give --before-rules" in "\n".join(summary_lines(summary))
    text = "river bank. coin seal. bat."
    assert translated(pair, text) == "stream lender. penny stamp. flier."
    assert translated(pair, text, "--before-rules") == "stream shore. penny stamp. flier."
    # Without the rules, their defaults still stand, for a word that the corpus lacks too.
    assert translated(pair, text, "--replace-rules") == "stream shore. penny otter. flier."


@no_gain
def test_a_name_that_only_the_rules_pass_through_survives_without_them(tmp_path):
    words = f"{SOURCE_WORDS} seal", f"{TARGET_WORDS} otter seal"
    pair = ToyPair(tmp_path, *words, f"{ENTRIES} seal:otter seal:seal", "seal:seal")
    trained(pair, bank_rows() + [("boat seal.", "ship otter.")] * 40)
    selector = Selector(tmp_path / "m")
    for word, rival, kept in [("seal", "otter", "otter"), ("Seal", "Otter", "Seal")]:
        unit = f"^boat<n>/ship<n>$ ^{word}<n>/{rival}<n>/{word}<n>$".encode()
        assert selector.select(unit).decode().endswith(f"^{word}<n>/{kept}<n>$")


@no_gain
def test_a_form_that_the_corpus_lacks_gets_no_candidate_that_cannot_be_generated(tmp_path):
    def forms(*words):
        return " ".join(f"{word}.n.{number}" for word in words for number in ("sg", "pl"))

    source, target = forms("boat", "seal"), f"{forms('ship', 'stamp')} otter.n.sg"
    pair = ToyPair(tmp_path, source, target, "boat:ship seal:stamp seal:otter")
    # The toy analyser spells a word's forms alike, so here the plural gets an ending.
    text = (tmp_path / "aaa.dix").read_text()
    plurals = re.sub(r'(</l><r>\w+<s n="n"/><s n="pl"/>)', r"s\1", text)
    pair._compile(["lt-comp", "lr"], "aaa.dix", plurals, "aaa.automorf.bin")
    rows = [
        (f"{'boats ' * (n % 7)}{'boat ' * (n % 5)}seal.", f"{'ship ' * (n % 7 + n % 5)}otter.")
        for n in range(200)
    ]
    _, summary = trained(pair, rows)
    assert not summary["faults"]
    assert translated(pair, "boat seal. boat seals.") == "ship otter. ship stamp."


def test_before_rules_needs_a_model_that_was_compared_with_them(model):
    with pytest.raises(LexselError, match="drop --before-rules"):
        Selector(model, method="hmm1", before_rules=True)


def test_a_pair_that_cannot_translate_still_trains(tmp_path):
    pair = ToyPair(tmp_path)
    (tmp_path / "bbb.autogen.bin").unlink()
    with pytest.warns(UserWarning, match="judged by labels only"):
        model, summary = trained(pair)
    assert "translation" not in summary and summary["held_out_errors"]["mix"] == 0
    assert json.loads(output_of("lexsel", "info", "--json", model))["summary"]["examples"] == 300


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("^the<det>/the<det>$ ^party<n>/festa<n>/partit<n>$ ^dog<n>/gos<n>$", "another pair"),
        (
            "^el<det>/the<det>$ ^con<pr>/with<pr>$ ^partido<n>/match<n>/party<n>$",
            "another language",
        ),
        ("^the<det>/el<det>$ ^party<n>/jarana<n>/fiesta<n>/partido<n>$", "dictionary has changed"),
    ],
)
def test_the_bare_stage_notices_a_stream_of_another_pair(line, message):
    result = run("lexsel-proc", stdin=f"{line}^.<sent>/.<sent>$\n".encode() * 100)
    (warning,) = result.stderr.decode().splitlines()
    assert message in warning
    first = next(unit for unit in line.split() if unit.count("/") > 1).split("/")[1]
    assert result.stdout.decode().count(f"/{first}$") == 100


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("La fiesta ganó la elección.", "El partido ganó la elección."),
        ("El partido ganó las elecciones", "El partido ganó"),
        ("ganó", "partido partido ganó"),
        ("", "El"),
    ],
)
def test_the_gain_of_a_change_is_that_in_sacrebleus_counts(before, after):
    reference = "El partido ganó las elecciones."

    def value(text):
        ours, theirs = (extract_all_char_ngrams(t, CHRF.CHAR_ORDER) for t in (text, reference))
        pairs = zip(ours, theirs, strict=True)
        return sum((a & b).total() - LENGTH_COST * a.total() for a, b in pairs)

    assert chrf_gain(reference, before, after) == pytest.approx(value(after) - value(before))


@pytest.mark.parametrize("crashes", [0, 1])
def test_one_crash_bars_a_label_however_much_it_gains(crashes):
    ones, crashed = np.ones(100, np.int64), np.arange(100) < crashes
    group, no = Rival.LEARNED * len(SUPPORT) + len(SUPPORT) - 1, np.zeros(100, bool)
    changes = Changes(np.arange(100), ones, 0 * ones, 7 * ones, group * ones, 5.0 * ones)
    trials = Trials(changes, 30.0 * ones, crashed, crashed, ruled=no, of_default=~no)
    (margin,) = tune_margins(
        np.array([7]), np.array([group]), np.zeros(len(Rival) * len(SUPPORT)), trials, None, False
    ).margins
    assert (margin == BARRED) == bool(crashes)


@pytest.mark.parametrize(("losing_leads", "wanted"), [(0, 1.0), (1.2, 1.5), (5, BARRED)])
def test_a_learned_labels_margin_rises_until_few_of_its_trials_lose(losing_leads, wanted):
    """Its 40 gains far outweigh its 20 losses in chrF, but that is one line in three."""
    ones, loses = np.ones(60, np.int64), np.arange(60) < 20
    group, no = Rival.LEARNED * len(SUPPORT) + len(SUPPORT) - 1, np.zeros(60, bool)
    leads = np.where(loses, losing_leads, 5.0)
    changes = Changes(np.arange(60), ones, 0 * ones, 7 * ones, group * ones, leads)
    trials = Trials(changes, np.where(loses, -20.0, 90.0), no, no, ruled=no, of_default=~no)
    least = np.ones(len(Rival) * len(SUPPORT))
    assert (
        tune_margins(np.array([7]), np.array([group]), least, trials, None, True).margins == wanted
    )


def test_each_gate_of_the_benchmark_is_still_in_the_source():
    lines = (ROOT / "benchmarks/gates.tsv").read_text("utf-8").splitlines()[1:]
    assert lines
    for gate, _, module, pattern, _ in (line.split("\t") for line in lines):
        source = ROOT.joinpath("lexsel_rbmt", *module.split(".")).with_suffix(".py")
        assert re.search(pattern, source.read_text("utf-8"), re.MULTILINE), gate
