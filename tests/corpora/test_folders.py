"""Folders and archives, as they are downloaded."""

import gzip
import io
import tarfile
import zipfile

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.corpora.bitext import read_bitext, read_sentences
from lexsel_rbmt.corrections.correction_file import read_corrections
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.files import archives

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
    with pytest.raises(LexselError, match="no files of text"):
        both(tmp_path / "c")


@pytest.mark.parametrize(
    ("kind", "data"),
    [("zip", bytes(1 << 22)), ("xz", bytes(1 << 22)), ("zip", gzip.compress(bytes(1 << 22)))],
    ids=["zip", "tar", "gzip in zip"],
)
def test_an_archive_that_expands_too_far(tmp_path, monkeypatch, kind, data):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED_BYTES", 1 << 20)
    with pytest.raises(LexselError, match="expands to over 1 MB"):
        both(packed(tmp_path / "c", {"a.tsv": data}, kind))


def test_what_cannot_be_read_says_why(tmp_path):
    path = packed(tmp_path / "c", OPUS, "zip")
    with pytest.raises(LexselError, match="is an archive, with README"):
        read_corrections(path)
    with pytest.raises(LexselError, match="an archive within an archive"):
        both(packed(tmp_path / "d", {"c.zip": path.read_bytes()}, "zip"))
    with pytest.raises(LexselError, match="is an office document"):
        both(packed(tmp_path / "d", {"[Content_Types].xml": b"<Types/>"}, "zip"))
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(LexselError, match="cut short or damaged"):
        both(path)
