"""No command loses text in silence."""

import csv
import io
import os
import subprocess
import unicodedata
import zipfile

import pytest
from support import BIN, assert_fails, needs, output_of, run

from lexsel_rbmt import Selector, train

TEXT = "The café in Bogotá is big.\r\nThe party won the election.\r\n"
TRANSLATE = ["lexsel", "translate", "--pair", "eng-spa"]
SAVED = [TEXT.encode("cp1252"), TEXT.encode("utf-16"), unicodedata.normalize("NFD", TEXT).encode()]


@needs("eng-spa")
def test_translate_reads_text_as_it_was_saved():
    wanted = output_of(*TRANSLATE, stdin=TEXT.encode())
    assert "Bogotá" in wanted and wanted.endswith("elección.\r\n")
    assert [output_of(*TRANSLATE, stdin=data) for data in SAVED] == [wanted] * 3
    page = '<meta charset="iso-8859-2"><p>Łódź is big.</p>'.encode("iso-8859-2")
    page = output_of(*TRANSLATE, "-f", "html", "-u", stdin=page)
    assert '"utf-8"' in page and "Łódź Es grande" in page


@pytest.mark.parametrize(
    ("command", "text", "wanted"),
    [
        (["lookup", "spa-grn"], "^árbol<n>$ ^año<n>$\n", "^árbol<n>/yvyra<n>$ ^año<n>/ary<n>$\n"),
        (["morph", "analyse", "spa", "-z"], "años\n", "^años/año<n><pl><m>$\n"),
    ],
)
def test_streams_are_decoded_too(command, text, wanted):
    assert (
        output_of("lexsel", *command, stdin=unicodedata.normalize("NFD", text).encode()) == wanted
    )
    assert_fails(run("lexsel", *command, stdin=text.encode("cp1252")), 1, "--encoding")
    for encoding in ("cp1252", "utf-16"):
        flags = [*command, "--encoding", encoding]
        assert output_of("lexsel", *flags, stdin=text.encode(encoding)) == wanted


@needs("eng-spa")
def test_a_pages_name_gives_its_format_and_its_links_keep_their_bytes(tmp_path):
    page = unicodedata.normalize("NFD", '<head></head><a href="Bogotá.pdf">The café is big.</a>')
    (tmp_path / "in.HTM").write_text(page, "utf-8")
    output_of("lexsel", "translate", "in.HTM", "--pair", "eng-spa", "out", cwd=tmp_path)
    start = page.partition(">The")[0]
    assert (tmp_path / "out").read_text("utf-8") == f"{start}>La cafetería es grande.</a>"


@needs("eng-spa")
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("notes.md", "The `party` won."),
        ("film.srt", "1\n00:00:01,000 --> 00:00:02,000\nThe party won.\n"),
        ("messages", 'msgid "The party won."\nmsgstr ""\n'),
        ("page", "<!DOCTYPE html><title>The party won.</title>"),
    ],
)
def test_a_format_that_would_be_spoilt_is_refused(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert_fails(run(*TRANSLATE, tmp_path / name, tmp_path / "out"), 1, " -f")
    assert not (tmp_path / "out").exists()
    assert_fails(run(*TRANSLATE, "-f", "md", tmp_path / name), 2, "no format 'md'")


@needs("eng-spa")
def test_a_workbook_that_would_come_back_untranslated_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "in.xlsx", "w") as package:
        package.writestr("xl/worksheets/sheet1.xml", '<c t="inlineStr"><is><t>Rain.</t></is></c>')
    assert_fails(run(*TRANSLATE, tmp_path / "in.xlsx", tmp_path / "out.xlsx"), 1, "save it again")


@needs("eng-spa", "zip")
def test_an_office_document(tmp_path):
    source, sink = tmp_path / "in.odt", tmp_path / "out.odt"
    source.write_text("Plain text.")
    sink.write_text("Earlier work.")
    assert_fails(run(*TRANSLATE, "-f", "odt", source, sink), 1, "is no odt file")
    assert sink.read_text() == "Earlier work."
    with zipfile.ZipFile(source, "w") as package:
        package.writestr("content.xml", "<text:p>The party won the election.</text:p>")
    assert_fails(run(*TRANSLATE, stdin=source.read_bytes()), 1, "Name its format with -f")
    output_of(*TRANSLATE, source, sink)
    with zipfile.ZipFile(sink) as package:
        assert b"El partido" in package.read("content.xml")


@needs("eng-spa")
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "command",
    [TRANSLATE[1:], ["info"], ["--version"], ["morph", "analyse", "spa"], ["lookup", "spa-grn"]],
)
def test_a_full_disk(command):
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with open("/dev/full", "wb") as full:
        result = subprocess.run(
            [BIN / "lexsel", *command],
            input=b"pan\n",
            stdout=full,
            stderr=subprocess.PIPE,
            env=buffered,
        )
    assert_fails(result, 1, "No space left")


@needs("eng-spa")
def test_a_mode_that_cannot_run_is_not_written(tmp_path, model):
    (odd := tmp_path / "a|b.lexsel").write_bytes(model.read_bytes())
    result = run("lexsel", "mode", "--pair", "eng-spa", "--model", odd, "-o", tmp_path / "a|b")
    assert result.returncode == 2 and b"'|' in a path" in result.stderr
    mode = tmp_path / "eng-spa.mode"
    mode.write_text("lt-proc -b /no/such.bin | apertium-transfer -b a b\n")
    assert_fails(run("lexsel", "mode", "--pair", mode, "-o", tmp_path / "out"), 1, "is not written")
    assert list(tmp_path.glob("*/modes/*")) == []


def test_the_table_of_label_opens_in_a_spreadsheet(tmp_path):
    (tmp_path / "t").write_text('the " party\tla " fiesta\nthe party\tel partido\n' * 9)
    train(tmp_path / "m", open_vocabulary=True, method="maxent", bitext=tmp_path / "t")
    stream = b'^"<sign>$ ^=1+1<num>$ ^007<num>$ ^party$'

    def words(kind, **dialect):
        output = output_of("lexsel", "label", tmp_path / "m", "--format", kind, stdin=stream)
        return [row[2] for row in csv.reader(io.StringIO(output.lstrip("\ufeff")), **dialect)]

    assert words("tsv", delimiter="\t") == ['"', "'=1+1", "007", "party"]
    assert words("csv") == ['"', "'=1+1", "'007", "party"]


@pytest.mark.parametrize("extend", [False, True])
def test_the_surface_form_and_the_analysis_both_stay(extend):
    units = [
        ("Political", "political<adj>/político<adj>"),
        ("parties", "party<n><pl>/fiesta<n><f><pl>/partido<n><m><pl>"),
        ("xyzzy", "*xyzzy/*xyzzy"),
    ]
    selector = Selector(extend=extend)
    plain = selector.select_units(f"^{rest}$" for _, rest in units)
    assert plain[1] == "^party<n><pl>/partido<n><m><pl>$"
    assert selector.select_units(f"^{surface}/{rest}$" for surface, rest in units) == [
        f"^{surface}/{unit[1:]}" for (surface, _), unit in zip(units, plain, strict=True)
    ]


@pytest.mark.parametrize("command", ["train", "suggest", "eval", "grammar"])
def test_every_command_that_reads_bitext_has_the_same_flags(command):
    flags = {
        "--source",
        "--target",
        "--bitext",
        "--columns",
        "--languages",
        "--keep-uneven-chapters",
    }
    assert flags <= set(output_of("lexsel", command, "--help").split())


@needs("eng-spa")
def test_eval_scores_a_table_as_it_does_two_files(tmp_path):
    rows = [("The party won.", "El partido ganó."), ("A new policy.", "Una política nueva.")]
    for name, lines in zip(
        ["en", "es", "t"], [*zip(*rows, strict=True), (f"{b};{a}" for a, b in rows)], strict=True
    ):
        (tmp_path / name).write_text("\n".join(lines), "utf-8")
    command = ["lexsel", "eval", "--end-to-end", "--json"]
    table = output_of(*command, "--bitext", "t", "--columns", 2, 1, cwd=tmp_path)
    assert table == output_of(*command, "--source", "en", "--target", "es", cwd=tmp_path)
    assert '"lines": 2' in table
