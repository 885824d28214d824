"""`translate` and `diff` take the flags and the formats of `apertium`."""

import json
import subprocess
import zipfile

import pytest
from support import BIN, assert_fails, needs, output_of, reply, run

pytestmark = needs("eng-spa")
MEMORY = """<tmx version="1.4"><header/><body><tu>
<tuv xml:lang="en"><seg>The party won the election</seg></tuv>
<tuv xml:lang="es"><seg>Ganaron los de siempre</seg></tuv></tu></body></tmx>"""
PAGE = """<html><body><h1>The party won</h1><p>The <b>soup</b> is
salty.</p><ul><li>Good morning</li></ul><script>var party = 1;</script></body></html>"""


@pytest.mark.parametrize(
    "flags", ["", "-u", "-n", "-H -f html", "-a", "-f line", "-m TMX -o en-es"]
)
def test_translate_does_what_apertium_does_with_the_written_mode(tmp_path, flags):
    (tmp_path / "TMX").write_text(MEMORY)
    (tmp_path / "in").write_text("The party won the election\n\n<h1>the zorp</h1>\nthe key\n")
    output_of("lexsel", "mode", "--pair", "eng-spa", "-o", tmp_path)
    arguments = [*flags.split(), "eng-spa", "in"]
    ours = output_of("lexsel", "translate", *arguments, cwd=tmp_path)
    assert ours == output_of("apertium", "-d", ".", *arguments, cwd=tmp_path)
    assert ("de siempre" in ours) == ("-m" in flags)


def test_with_null_flush_a_request_is_answered_before_the_input_ends():
    command = [BIN / "lexsel", "translate", "-z", "-f", "none", "eng-spa"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as p:
        # `apertium` itself holds the latest requests back, since it passes them through awk.
        p.stdin.write(b"The soup is salty.[]\0" * 5)
        assert reply(p, 24).startswith("La sopa está salada.[]\0".encode())
        p.communicate()


def test_translate_lists_the_modes_and_needs_one():
    assert "  eng-spa\n" in output_of("lexsel", "translate", "-l")
    assert_fails(run("lexsel", "translate"), 2, "give a mode")


def changed_sources(*arguments, **options):
    found = json.loads(
        output_of("lexsel", "diff", "--pair", "eng-spa", "--json", *arguments, **options)
    )
    return [line["source"] for line in found["lines"]]


def test_diff_compares_the_paragraphs_of_a_page(tmp_path):
    (tmp_path / "a.html").write_text(PAGE)
    expected = ["The party won", "The soup is salty."]
    assert changed_sources(tmp_path / "a.html", "-u", "-H") == expected
    assert changed_sources("-f", "html", "-n", stdin=PAGE.encode()) == expected
    both = run("lexsel", "diff", "--pair", "eng-spa", tmp_path / "a.html", tmp_path / "a.html")
    assert_fails(both, 2, "compared alone")


@needs("zip", "unzip")
def test_diff_reads_a_word_document(tmp_path):
    runs = (f"<w:p><w:r><w:t>{x}</w:t></w:r></w:p>" for x in ("The party won.", "Good morning"))
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as package:
        package.writestr("word/document.xml", f"<w:document>{''.join(runs)}</w:document>")
    assert changed_sources(tmp_path / "a.docx") == ["The party won."]


def test_diff_leaves_out_what_the_memory_translates(tmp_path):
    (tmp_path / "m.tmx").write_text(MEMORY)
    text = b"The party won the election\n\nThe soup is salty.\n"
    flags = ["-m", tmp_path / "m.tmx", "--memory-direction", "en-es"]
    assert changed_sources(*flags, stdin=text) == ["The soup is salty."]
