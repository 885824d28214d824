import gzip
import re

import pytest
from support import assert_fails, run

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.commands.main import main
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.research.hiero.segments import read_segments

RULES = (
    "[X] ||| bank ||| orilla ||| a=1 ||| 0-0\n"
    "[X] ||| [X,1] bank ||| [X,1] banco ||| a=1 ||| 1-1\n"
    "[X] ||| river bank ||| río orilla ||| a=1 ||| 0-0 1-1\n"
)
BITEXT = ["--source", "source", "--target", "target", "--links", "links"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "source").write_text("river bank\nmoney bank\n" * 12)
    (tmp_path / "target").write_text("río orilla\ndinero banco\n" * 12, "utf-8")
    (tmp_path / "links").write_text("0-0 1-1\n" * 24)
    (tmp_path / "a.gz").write_bytes(gzip.compress(RULES.encode()))
    (tmp_path / "b").write_text(RULES.split("\n", 1)[1], "utf-8")
    (tmp_path / "empty.gz").write_bytes(gzip.compress(b""))
    return tmp_path


def test_each_grammar_gets_what_a_run_of_its_own_would_give(folder, capfd):
    files = {name: name for name in ("source", "target", "links")}
    train("m", open_vocabulary=True, phrases=True, method="maxent", **files)
    listing = (
        '<seg grammar="a.gz" id="0"> river bank </seg> ||| río orilla\r\n'
        "\n"
        "<seg id=1 grammar='a.gz' grammar1=\"b\">money bank</seg>\n"
        '<seg grammar="empty.gz" id="2">  </seg>\n'
    )
    (folder / "b").write_text("My rules\n" + (folder / "b").read_text("utf-8"), "utf-8")
    (folder / "test.sgml").write_bytes(listing.encode())
    flags = ["--model", "m", "--costs", "--no-context", "-9", *BITEXT]
    result = run("lexsel", "grammar", "test.sgml", "-o", "new", "-j", 2, *flags, cwd=folder)
    names = ["grammar.0.gz", "grammar.1.gz", "grammar.2", "grammar.3.gz"]
    paths = iter(f'"{folder / "new" / name}"' for name in names)
    assert result.stdout.decode() == re.sub(
        r"""["'](\w+\.gz|b)["']""", lambda _: next(paths), listing
    )
    assert b"Writing 8 rules" in result.stderr and result.stderr.count(b"title") == 1
    *written, empty = (VerbatimFile(folder / "new" / name).lines for name in names)
    assert empty == [] and written[0] != written[1]
    runs = [("a.gz", "river bank"), ("a.gz", "money bank"), ("b", "money bank")]
    for lines, (grammar, sentence) in zip(written, runs, strict=True):
        assert main(["grammar", grammar, "--sentence", sentence, *flags]) == 0
        assert capfd.readouterr().out.splitlines() == lines


def test_nothing_is_written_unless_every_grammar_can_be_read(folder):
    (folder / "bad").write_text("[X] ||| a ||| b ||| 1\n[X] ||| a\n")
    (folder / "s").write_text('<seg grammar="b"> a </seg>\n<seg grammar="bad"> a </seg>\n')
    assert_fails(run("lexsel", "grammar", "s", "-qo", "new", *BITEXT, cwd=folder), 1, "bad, line 2")
    assert not list(folder.glob("new/*"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "Name a folder"),
        (["-o", "new", "--model", "m", "--sentence", "a"], "Drop --sentence"),
        (["-o", "."], "also an input"),
    ],
)
def test_wrong_flags(folder, capfd, flags, cause):
    (folder / "b").rename("grammar.0")
    (folder / "s").write_text('<seg grammar="grammar.0"> a </seg>\n')
    assert main(["grammar", "s", *BITEXT, *flags]) == 2
    assert cause in capfd.readouterr().err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a plain sentence", "not a sentence with its grammar"),
        ('<seg id="1"> a </seg>', "not a sentence with its grammar"),
        ('<seg grammar="b"> cut sho', "not a sentence with its grammar"),
        ('<seg grammar="lost"> a </seg>', "lost is not there"),
    ],
)
def test_bad_lines(folder, line, cause):
    (folder / "s").write_text(f'<seg grammar="b"> a </seg>\n{line}\n')
    with pytest.raises(LexselError, match=f"s, line 2: .*{cause}"):
        list(read_segments(VerbatimFile("s")))


def test_a_grammar_beside_the_listing_and_a_reference_inside_the_segment(folder, monkeypatch):
    (folder / "s").write_text('<seg note="a > b" grammar="b"> 1 < 2 ||| uno </seg>\n')
    monkeypatch.chdir("/")
    (found,) = read_segments(VerbatimFile(folder / "s"))
    assert found[:2] == (str(folder / "b"), ["1", "<", "2"])
