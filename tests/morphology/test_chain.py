"""Analysis, lookup and selection without Apertium."""

import subprocess
import unicodedata

import pytest
from support import BIN, needs, output_of, reply

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary, read_roots

DIX = """<dictionary><alphabet/><sdefs>
<sdef n="n"/><sdef n="m"/><sdef n="f"/><sdef n="sg"/><sdef n="v"/></sdefs>
<pardefs><pardef n="mf">
  <e><p><l></l><r><s n="m"/></r></p></e>
  <e r="RL"><p><l></l><r><s n="f"/></r></p></e>
</pardef></pardefs>
<section id="main" type="standard">
  <e><p><l>friend<s n="n"/></l><r>amigo<s n="n"/></r></p><par n="mf"/></e>
  <e r="LR"><p><l>friend<s n="n"/></l><r>socio<s n="n"/><s n="m"/></r></p></e>
  <e><p><l>go<g><b/>up</g><s n="v"/></l><r>subir<s n="v"/></r></p></e>
  <e><i>a/b<s n="n"/></i></e>
  <e i="yes"><p><l>cat<s n="n"/></l><r>gato<s n="n"/></r></p></e>
</section></dictionary>"""
FORWARD = r"^Friend<n><sg>$[^x$]^go# up<v>$ ^cat<n>$ ^*xyz$ ^a\/b<n>$"
BACKWARD = "^amigo<n><f><sg>$ ^socio<n><m>$"


def lookup(folder, stream, *flags):
    (folder / "d.dix").write_text(DIX)
    return output_of("lexsel", "lookup", folder / "d.dix", *flags, stdin=stream.encode())


def test_lookup(tmp_path):
    assert lookup(tmp_path, FORWARD) == (
        r"^Friend<n><sg>/Socio<n><m><sg>/Amigo<n><m><sg>$[^x$]^go# up<v>/subir<v>$ "
        r"^cat<n>/@cat<n>$ ^*xyz/*xyz$ ^a\/b<n>/a\/b<n>$"
    )
    assert lookup(tmp_path, "^friends/friend<v>/friend<n><pl>$").startswith("^friend<n><pl>/socio")


@needs("lt-comp")
@pytest.mark.parametrize(("way", "stream"), [("lr", FORWARD.replace("^x$", "x")), ("rl", BACKWARD)])
def test_lookup_agrees_with_lt_proc(tmp_path, way, stream):
    ours = lookup(tmp_path, stream, *["--reverse"] * (way == "rl"))
    output_of("lt-comp", way, tmp_path / "d.dix", tmp_path / "d.bin")
    theirs = output_of("lt-proc", "-b", tmp_path / "d.bin", stdin=stream.encode())
    assert ours == theirs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIX.replace('<par n="mf"', '<par n="fm"'), "line 8: the paradigm 'fm' is not defined"),
        ("a<n>\tb<n>\nc<n>\n", "line 2: not an entry"),
        ("", "the file is empty"),
        ("id,source,target\n", "no entries"),
    ],
)
def test_bad_dictionaries(tmp_path, text, message):
    (tmp_path / "d").write_text(text)
    with pytest.raises(LexselError, match=message):
        read_dictionary(tmp_path / "d")


SAVED_FORMS = [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").rstrip().encode(),
    lambda text: unicodedata.normalize("NFD", f"{text}\n\t\n").encode(),
    lambda text: f"My words\n{text}".encode(),
    lambda text: text.replace("\t", "\0\t").encode(),
]


@pytest.mark.parametrize("save", SAVED_FORMS)
@pytest.mark.filterwarnings("ignore:.*taken for a title")
def test_tables_as_saved(tmp_path, save):
    (path := tmp_path / "my words").write_bytes(save("árbol<n>\tyvyra<n>\naño<n>\tary<n>\tLR\n"))
    assert read_dictionary(path) == [("árbol<n>", "yvyra<n>", ""), ("año<n>", "ary<n>", "LR")]
    path.write_bytes(save("árbol\tn\naño\tn\tm\n"))
    roots = [root[:3] for root in read_roots(path, "spa", {"n", "m"})]
    assert roots == [("árbol", "n", ""), ("año", "n", "m")]


def test_a_bad_first_root_is_not_taken_for_a_header(tmp_path):
    (tmp_path / "roots").write_text("árbol\tnoun\naño\tn\n", "utf-8")
    with pytest.raises(LexselError, match="line 1: the grammar has no paradigm 'noun'"):
        list(read_roots(tmp_path / "roots", "spa", {"n"}))


def test_paradigms_that_double_their_text(tmp_path, monkeypatch):
    monkeypatch.setattr("lexsel_rbmt.readers.lexicons.dix.MAX_EXPANDED_BYTES", 1 << 20)
    twice = '<pardef n="{1}"><e><par n="{0}"/><par n="{0}"/></e></pardef>'
    paradigms = "".join(twice.format(n, n + 1) for n in range(60))
    (tmp_path / "d").write_text(f'<d><pardef n="0"><e><i>a</i></e></pardef>{paradigms}</d>')
    with pytest.raises(LexselError, match="line 1: the paradigms give too many"):
        read_dictionary(tmp_path / "d")


@pytest.fixture
def bitext(tmp_path):
    (tmp_path / "es").write_text("Comen pan .\nComieron ayer .\n" * 15)
    (tmp_path / "gn").write_text("Ho'u mbujape .\nOkaru kuehe .\n" * 15)
    return {"analysers": ["spa", "grn"], "source": tmp_path / "es", "target": tmp_path / "gn"}


def test_null_flush_through_all_three(tmp_path, bitext):
    train(tmp_path / "m", dictionary="spa-grn", **bitext)
    chain = f"lexsel morph analyse spa -z | lexsel lookup spa-grn | lexsel-proc {tmp_path / 'm'}"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(
        chain.replace("lexsel ", f"{BIN}/lexsel ").replace("| lexsel-", f"| {BIN}/lexsel-"),
        shell=True,
        **pipes,
    ) as process:
        for request, wanted in [(b"Como pan.[<b>]", "/'U<v>"), (b"Comimos ayer.", "/Karu<v>")]:
            process.stdin.write(request + b"\0")
            answer = b""
            while not answer.endswith(b"\0"):
                answer += reply(process, 1)
            assert answer.count(b"/") == 3
            assert wanted.lower() in answer.decode().lower()
        process.communicate()


def test_an_open_vocabulary_of_roots(tmp_path, bitext):
    (tmp_path / "links").write_text("0-0 1-1\n" * 30)
    train(tmp_path / "m", open_vocabulary=True, method="memm", links=tmp_path / "links", **bitext)
    output = output_of("lexsel", "label", tmp_path / "m", stdin=b"comeremos pan")
    assert output == "1\t1\tcomer\t'u\n1\t2\tpan\tmbujape\n"


def test_a_stream_is_generated_back():
    text = "Ndojapói [<b>]hógape, 3 \\$ xyz.\0"
    analysed = output_of(
        "lexsel", "morph", "analyse", "grn", "--format", "apertium", stdin=text.encode()
    )
    assert analysed.startswith("^Ndojapói/Japo<v><neg><p3>$ [<b>]^hógape/óga<n>")
    assert output_of("lexsel", "morph", "generate", "grn", "-z", stdin=analysed.encode()) == text
