import csv
import json
import warnings

import pytest
from support import ROOT, assert_fails, output_of, run

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.research.semeval.scoring import score_paths
from lexsel_rbmt.research.semeval.task_files import Instance, read_instances

TRIAL = ROOT.parent / "shared/data/semeval-trial"


def score(folder, gold, answers, kind="best"):
    mark = {"best": "::", "oof": ":::"}[kind]
    (folder / "g").write_text("".join(f"w.n.es {n} :: {g}\n" for n, g in gold), "utf-8-sig")
    (folder / "a").write_text("".join(f"w.n.es {n} {mark} {a}\n" for n, a in answers), "utf-8")
    return score_paths(folder / "a", folder / "g", kind)[1]


@pytest.mark.parametrize(
    ("gold", "answer", "kind", "precision", "mode"),
    [
        ("a 3;b 1;", "A;", "best", 75, 100),
        ("a 3;b 1;", "b;a", "best", 50, 0),
        ("a 3;b 1;", "b;a", "oof", 100, 100),
        ("a 3;b 1;", "1;2;3;4;5;a", "oof", 0, 0),
        ("é 3;b 1;", "É", "best", 0, 0),
        ("a 2;b 2;", "a", "best", 50, 0),
        ("ab 3;c 1;a 0;", "a", "best", 25, 0),
        ("a 3;pn 5;b 1;", "a", "best", 75, 100),
        ("l'a'b 3;b 1;", "la'b", "best", 75, 100),
        ("a-b 3;b 1;", "a b", "best", 75, 100),
        ("A 2;a 1;b 1;", "a", "best", 50, 100),
    ],
)
def test_the_scripts_rules(tmp_path, gold, answer, kind, precision, mode):
    result = score(tmp_path, [(1, gold)], [(1, answer)], kind)
    assert (result.precision, result.mode_precision) == (precision, mode)


def test_what_is_counted(tmp_path):
    gold = [(1, "a 2;"), (2, "a 1;"), (3, "a 2;")]
    assert score(tmp_path, gold, [(1, "a"), (1, "b"), (2, "a")]) == (2, 1, 100, 50, 100, 50)


def test_folders_are_averaged_over_words(tmp_path):
    for name, text in {
        "gold/x_gold.txt": "x.n.de 1 :: a 2;\nx.n.de 2 :: a 2;\nx.n.de 3 :: a 2;\n",
        "gold/y_gold.txt": "y.n.de 1 :: a 1;b 1;\n",
        "out/x.best": "x.n.de 1 :: a\nx.n.de 2 :: a\nx.n.de 3 :: a\n",
        "out/y.best": "y.n.de 1 :: a\n",
        "out/y.oof": "y.n.de 1 ::: a;b\n",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    command = ["lexsel", "semeval", "score", "out", "gold", "--json", "--type"]
    assert json.loads(output_of(*command, "best", cwd=tmp_path))["precision"] == 75
    result = run(*command, "oof", cwd=tmp_path)
    assert json.loads(result.stdout)["recall"] == 50
    assert b"no answers, and so 0, for x.n.de" in result.stderr
    wrong = run("lexsel", "semeval", "score", "out/y.oof", "gold", "--type", "best", cwd=tmp_path)
    assert_fails(wrong, 1, "y.oof, line 1", "it has :::, not ::")


GOLD = "pot.n.es 1 :: jarrón 3;cazo 1;\npot.n.es 2 :: cazo 2;\n"
ANSWERS = "pot.n.es 1 :: jarrón;\npot.n.es 2 :: cazo;\n"


def saved(folder, answers=ANSWERS, gold=GOLD, encodings=("utf-8", "utf-8")):
    """The two folders."""
    for name, text, encoding in zip("ag", (answers, gold), encodings, strict=True):
        (folder / name).mkdir(exist_ok=True)
        (folder / name / "pot.txt").write_bytes(text.encode(encoding))
    return folder / "a", folder / "g"


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [("\n", "\r\n", "utf-16"), ("\n", "\r", "utf-8-sig"), ("ó", "o\u0301", "utf-8")],
)
def test_files_as_saved(tmp_path, old, new, encoding):
    folders = saved(tmp_path, ANSWERS.replace(old, new), encodings=(encoding, encoding))
    assert score_paths(*folders, "best")[1].recall == 87.5


def test_a_title_and_a_header_row(tmp_path):
    top = "Run 2\n\nitem id :: answers\n"
    with pytest.warns(LexselWarning, match="before line 4"):
        assert score_paths(*saved(tmp_path, top + ANSWERS, top + GOLD), "best")[1].recall == 87.5


@pytest.mark.parametrize(("gold_encoding", "recall"), [("cp1252", 87.5), ("utf-8", 50)])
def test_answers_in_a_code_page_match_only_gold_in_it(tmp_path, gold_encoding, recall):
    folders = saved(tmp_path, encodings=("cp1252", gold_encoding))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert score_paths(*folders, "best")[1].recall == recall
    assert ["--encoding" in str(each.message) for each in caught] == [True] * (recall == 50)


@pytest.mark.parametrize("encodings", [("cp1252", "utf-8"), ("utf-8", "cp1252")])
def test_a_named_encoding_spares_the_file_in_utf_8(tmp_path, encodings):
    assert score_paths(*saved(tmp_path, encodings=encodings), "best", "cp1252")[1].recall == 87.5


def test_other_languages_in_the_folder_are_left_alone(tmp_path):
    answers, gold = saved(tmp_path)
    (answers / "de.txt").write_bytes("pot.n.de 1 :: Gefäß;\nbroken\n".encode("cp1252"))
    assert score_paths(answers, gold, "best")[0] == {"pot.n.es": (2, 2, 87.5, 87.5, 100, 100)}


@pytest.mark.parametrize(
    ("answers", "gold", "cause"),
    [
        ("pot.n.es 1 : cazo\n" + ANSWERS, GOLD, "line 1: it cannot be read"),
        ("cazo\nolla\n", GOLD, "line 1: it cannot be read"),
        (ANSWERS + "The end\n", GOLD, "line 3: it cannot be read"),
        (GOLD, ANSWERS, "line 1: gold entries need counts"),
        (ANSWERS, "", "no gold items"),
    ],
)
def test_bad_files(tmp_path, answers, gold, cause):
    with pytest.raises(LexselError, match=cause):
        score_paths(*(folder / "pot.txt" for folder in saved(tmp_path, answers, gold)), "best")


def test_a_gold_entry_without_a_count_is_warned_of(tmp_path):
    with pytest.warns(LexselWarning, match="line 1: gold entries need counts"):
        assert score(tmp_path, [(1, "a 3;c;b 1;")], [(1, "a")]).precision == 75


def test_contexts(tmp_path):
    start = '<corpus><lexelt item="pot.n">\n<instance id="7"><context>'
    end = "</context></instance></lexelt></corpus>"
    (tmp_path / "d").write_text(
        f"{start}Two <head>pots</head> &amp; a <head>pot</head>.{end}", "utf-8-sig"
    )
    assert read_instances(tmp_path / "d") == [Instance("pot.n", "7", "Two", "pots", "& a pot.")]
    (tmp_path / "d").write_text(f"{start}No head.{end}")
    with pytest.raises(LexselError, match="line 2: a context needs a <head>"):
        read_instances(tmp_path / "d")


@pytest.mark.skipif(not TRIAL.exists(), reason="needs the shared data")
@pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning")
def test_the_organisers_figures():
    with (TRIAL / "baselines/expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) == 200
    for row in rows:
        _, found = score_paths(TRIAL / row["answers"], TRIAL / row["gold"], row["type"])
        assert found == pytest.approx([float(row[name]) for name in found._fields], abs=1e-6)
