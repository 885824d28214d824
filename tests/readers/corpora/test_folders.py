"""Folders and archives, as they are downloaded."""

import gzip
import io
import re
import tarfile
import warnings
import zipfile

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.files import archives
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences
from lexsel_rbmt.readers.corrections.correction_file import read_corrections

pytestmark = pytest.mark.filterwarnings("ignore:passed over")

PAIRS = [("One year.", "Un año."), ("One day.", "Un día.")]
OPUS = {
    "README": b"Corpus Name: Books\n\tPackage: Moses\n",
    "LICENSE": b"Free.\n",
    "Books.en-es.xml": b'<?xml version="1.0"?><cesAlign/>',
    "Books.en-es.ids": b"a\tb\t1\t1\na\tb\t2\t2\n",
    "Books.en-es.es": "Un año.\nUn día.\n".encode("utf-16"),
    "Books.en-es.en.gz": gzip.compress(b"One year.\nOne day.\n"),
    "__MACOSX/._Books.en-es.es": b"\0\5\x16\7",
}


def packed(path, files, kind):
    if kind == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    elif kind == "folder":
        for name, data in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    else:
        with tarfile.open(path, f"w:{kind}") as archive:
            for name, data in files.items():
                (entry := tarfile.TarInfo(name)).size = len(data)
                archive.addfile(entry, io.BytesIO(data))
    return path


def both(path, languages=("eng", "spa")):
    return list(read_bitext([], [], [path], languages=languages))


@pytest.mark.parametrize("kind", ["zip", "", "gz", "xz", "folder"])
def test_opus(tmp_path, kind):
    path = packed(tmp_path / "c", {f"top/{name}": data for name, data in OPUS.items()}, kind)
    assert both(path) == PAIRS
    assert both(path, ("spa", "eng")) == [pair[::-1] for pair in PAIRS]
    assert list(read_sentences([path], None, "spa")) == ["Un año.", "Un día."]
    with pytest.raises(LexselError, match="names do not show the two languages"):
        both(path, ("eng", "cat"))


@pytest.mark.parametrize("kind", ["zip", "folder"])
@pytest.mark.parametrize("place", ["", "release/usfm/"])
def test_a_bible_among_other_files(tmp_path, kind, place):
    sides = []
    for name, (first, second) in zip(("en", "es"), zip(*PAIRS, strict=True), strict=True):
        book = f"\\id RUT\n\\c 1\n\\v 1 {first}\n\\v 2 {second}\n".encode()
        files = {
            f"{place}08RUT.SFM": book,
            f"{place}08RUT.SFM.bak": book.replace(b".", b" before."),
            f"{place}gather/08RUT.SFM": book.replace(b".", b" again."),
            "Settings.xml": b"<ScriptureText>\n</ScriptureText>\n",
            "BookNames.xml": b'<?xml version="1.0"?><BookNames/>',
            "copr.htm": b"<p>Public domain</p>",
            "hyphenatedWords.txt": b"to=day\n",
            "index.bin": bytes(range(256)) * 9,
        }
        sides.append([packed(tmp_path / name, files, kind)])
    with pytest.warns(LexselWarning, match="no books of a Bible: .*hyphenatedWords"):
        assert list(read_bitext(*sides)) == PAIRS


@pytest.mark.parametrize("kind", ["zip", "gz"])
def test_no_name_in_an_archive_is_ever_a_path(tmp_path, kind):
    (inner := tmp_path / "inner").mkdir()
    table = "".join(f"{a}\t{b}\n" for a, b in PAIRS).encode()
    path = packed(inner / "c", {"../a.tsv": table, f"{tmp_path}/b.tsv": table}, kind)
    assert both(path) == PAIRS * 2
    assert sorted(tmp_path.rglob("*")) == [inner, path]


def test_links_are_not_followed(tmp_path):
    (tmp_path / "other.tsv").write_text("One.\tUno.\n")
    with tarfile.open(tmp_path / "c", "w") as archive:
        entry = tarfile.TarInfo("a.tsv")
        entry.type, entry.linkname = tarfile.SYMTYPE, str(tmp_path / "other.tsv")
        archive.addfile(entry)
    with (
        pytest.warns(LexselWarning, match="links in an archive: a.tsv"),
        pytest.raises(LexselError, match="no files of text"),
    ):
        both(tmp_path / "c")


@pytest.mark.parametrize(
    ("kind", "data"),
    [("zip", bytes(1 << 22)), ("xz", bytes(1 << 22))],
    ids=["zip", "tar"],
)
def test_an_archive_that_expands_too_far(tmp_path, monkeypatch, kind, data):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED_BYTES", 1 << 20)
    with pytest.raises(LexselError, match="expands to over 1 MB"):
        both(packed(tmp_path / "c", {"a.tsv": data}, kind))


def test_what_cannot_be_read_says_why(tmp_path):
    path = packed(tmp_path / "c", OPUS, "zip")
    with pytest.raises(LexselError, match=r"c is an archive. Unpack it"):
        read_corrections(path)
    with pytest.raises(LexselError, match=r"d/c\.zip is an archive"):
        both(packed(tmp_path / "d", {"c.zip": path.read_bytes()}, "zip"))
    with pytest.raises(LexselError, match=r"binary file .*wordprocessing"):
        both(packed(tmp_path / "d", {"word/document.xml": b"<w/>"}, "zip"))
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(LexselError, match="cut short or damaged"):
        both(path)


def read_and_unused(sources, targets, both=(), languages=("eng", "spa")):
    """The pairs, and the names of the files that warnings say are passed over."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        pairs = list(read_bitext(sources, targets, both, languages=languages))
    lists = (re.fullmatch(r"passed over.*?, as .*?: (.*)\.", str(each.message)) for each in caught)
    return pairs, sorted(name.split("/")[-1] for found in lists for name in found[1].split(", "))


def sides(name):
    texts = ("".join(f"{line}\n" for line in side).encode() for side in zip(*PAIRS, strict=True))
    return dict(zip(name.split(), texts, strict=True))


@pytest.mark.parametrize("kind", ["zip", "folder"])
def test_each_file_is_read_or_named(tmp_path, kind):
    files = OPUS | sides("info.en info.es") | {"Books.en-fr.fr": b"Un an.\n", "a.json": b'{"a": 1}'}
    assert read_and_unused([], [], [packed(tmp_path / "c", files, kind)]) == (
        PAIRS * 2,
        ["Books.en-es.ids", "Books.en-es.xml", "Books.en-fr.fr", "LICENSE", "README", "a.json"],
    )


@pytest.mark.parametrize("code", ["id", "bak", "pot", "sig"])
def test_a_suffix_that_is_the_languages_code(tmp_path, code):
    path = packed(tmp_path / "c", sides(f"tales.en tales.{code}"), "folder")
    assert read_and_unused([], [], [path], ("en", code)) == (PAIRS, [])


def test_the_folders_of_two_sides(tmp_path):
    files = sides("en/a.txt es/a.txt") | sides("en/info.txt es/info.txt")
    path = packed(tmp_path, files | {"en/a.md": b"Notes\n", "es/old/a.txt": b"Viejo\n"}, "folder")
    assert read_and_unused([path / "en"], [path / "es"]) == (PAIRS * 2, ["a.md", "a.txt"])
    (path / "es/info.txt").unlink()
    assert read_and_unused([path / "en"], [path / "es"]) == (PAIRS, ["a.md", "a.txt", "info.txt"])


def test_a_table_in_doubt_is_not_passed_over(tmp_path):
    files = {"a.tsv": b"One.\tUno.\n", "b.tsv": b"Two.\tDeux.\tDos.\n"}
    with pytest.raises(LexselError, match=r"b\.tsv: it has no header, and 3 columns"):
        both(packed(tmp_path, files, "folder"))


def catalogue(translation, language=""):
    header = f'msgid ""\nmsgstr "Language: {language}\\n"\n'
    return f'{header}msgid "One year."\nmsgstr "{translation}"\n'.encode()


def xliff(translation):
    unit = f"<trans-unit><source>One year.</source><target>{translation}</target></trans-unit>"
    return f'<xliff><file source-language="en">{unit}</file></xliff>'.encode()


def sheet(translation):
    return f"source,target\nOne year.,{translation}\n".encode()


@pytest.mark.parametrize("kind", ["zip", "folder"])
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("po/{}.po", catalogue),
        ("locale/{}/LC_MESSAGES/tar.po", catalogue),
        ("{}/app.po", catalogue),
        ("shop-{}.po", catalogue),
        ("messages.{}.xlf", xliff),
        ("strings_{}.xliff", xliff),
        ("{}.lproj/main.xlf", xliff),
        ("app.en-{}.xlf", xliff),
        ("{}.csv", sheet),
    ],
)
def test_only_the_path_tells_the_language(tmp_path, kind, name, write):
    texts = {"es": "Un año.", "fr": "Un an.", "ast": "Un añu.", "pt_BR": "Um ano."}
    path = packed(tmp_path / "c", {name.format(k): write(v) for k, v in texts.items()}, kind)
    pairs, unused = read_and_unused([], [], [path])
    assert (pairs, len(unused)) == (PAIRS[:1], 3)
    assert read_and_unused([], [], [path], ("eng", "por"))[0] == [("One year.", "Um ano.")]


def test_catalogues_of_the_source_and_of_other_variants(tmp_path):
    texts = {"en": "A year.", "es_ES": "Un año.", "es_MX": "Un añito."}
    files = {f"po/{code}.po": catalogue(text) for code, text in texts.items()}
    path = packed(tmp_path, files | {"configure": b"a,b\nc,d\n"}, "folder")
    found = read_and_unused([], [], [path], ("en", "es-ES"))
    assert found == (PAIRS[:1], ["configure", "en.po", "es_MX.po"])


def test_catalogues_in_other_languages_only(tmp_path):
    path = packed(
        tmp_path, {"fr.po": catalogue("Un an."), "it.po": catalogue("Un anno.")}, "folder"
    )
    with pytest.raises(LexselError, match="its path names fr, but the languages are eng and spa"):
        both(path)
    with pytest.raises(LexselError, match=r"has en, fr, but .* has en, it. Name the two"):
        both(path, None)
    with pytest.raises(LexselError, match="its path names fr"):
        both(path / "fr.po")


def test_the_catalogues_of_a_pair_without_english(tmp_path):
    files = {"a/1.po": catalogue("Un any.", "ca"), "b/1.po": catalogue("Un año.", "es")}
    path = packed(tmp_path, files | {"b/2.po": catalogue("Un an.", "fr")}, "folder")
    found = read_and_unused([path / "a"], [path / "b"], [], ("cat", "spa"))
    assert found == ([("Un any.", "Un año.")], ["2.po"])
    with pytest.raises(LexselError, match="its language is fr, not spa"):
        list(read_bitext([path / "a"], [path / "b/2.po"], languages=("cat", "spa")))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PAR1\x15\x04", "binary file .*parquet"),
        (b"SQLite format 3\0", "binary file .*sqlite"),
        (bytes(range(256)) * 4, "a binary file"),
        (b"\n\n", "the file is empty"),
        (b"1\n00:00:01,000 --> 00:00:02,500\nOne.\n", "has subtitles"),
        (b"WEBVTT\n\n00:01.000 --> 00:02.500\nOne.\n", "has subtitles"),
        (b'[\n {\n  "en": "One."\n }\n]', "JSON, but not JSON Lines"),
    ],
)
def test_the_error_says_what_the_file_is(tmp_path, data, message):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(LexselError, match=message):
        both(tmp_path / "f")
