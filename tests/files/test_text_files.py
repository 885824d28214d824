import bz2
import gzip
import lzma
import unicodedata

import pytest
from xopen import xopen

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.readers.corpora.bitext import read_parallel

LINES = ["La política del año", "", "a\u2028b\x85c\x0cd e", "más allá"]
TEXT = "\n".join(LINES) + "\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.rstrip().encode(),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        unicodedata.normalize("NFD", TEXT).encode(),
        *(
            TEXT.encode(name)
            for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]
        ),
        *(module.compress(TEXT.encode()) for module in (gzip, bz2, lzma)),
    ],
    ids=lambda data: data[:4].hex(),
)
@pytest.mark.parametrize("name", ["a file", "a.gz"])
def test_saved_forms(tmp_path, data, name):
    (tmp_path / name).write_bytes(data)
    assert list(read_lines(tmp_path / name)) == LINES


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_damage_inside_a_compressed_file(tmp_path, suffix):
    with xopen(path := tmp_path / f"a.{suffix}", "wb", threads=0) as file:
        file.write(TEXT.encode() * 50)
    path.write_bytes(path.read_bytes()[:10] + b"\xff" * 100)
    with pytest.raises(LexselError, match="cut short or damaged"):
        list(read_lines(path))


def test_zstd(tmp_path):
    with xopen(tmp_path / "a.zst", "wb", threads=0) as file:
        file.write(TEXT.encode())
    assert list(read_lines(tmp_path / "a.zst")) == LINES


def test_windows_1252_is_read_with_a_warning(tmp_path):
    (tmp_path / "f").write_bytes("sol\n¿Qué año?\n“más” – 5 €\n".encode("cp1252"))
    with pytest.warns(LexselWarning, match=r"f is read as Windows-1252.*--encoding"):
        assert list(read_lines(tmp_path / "f")) == ["sol", "¿Qué año?", "“más” – 5 €"]


@pytest.mark.parametrize(
    ("line", "encoding"),
    [("политика", "cp1251"), ("książka leży na półce", "cp1250"), ("već je kasno noću", "cp1250")],
)
def test_another_code_page_must_be_named(tmp_path, line, encoding):
    (tmp_path / "f").write_bytes(f"sol\n{line}\n".encode(encoding))
    with pytest.raises(LexselError, match=r"f, line 2: .*--encoding"):
        list(read_lines(tmp_path / "f"))
    assert list(read_lines(tmp_path / "f", encoding)) == ["sol", line]
    with pytest.raises(LexselError, match="unknown encoding"):
        list(read_lines(tmp_path / "f", "klingon"))


def test_rows_that_end_in_cr_may_have_cells_of_several_lines(tmp_path):
    (tmp_path / "f").write_bytes(b'a,b\r"c\nd",e\rf,g\r')
    assert list(read_lines(tmp_path / "f")) == ["a,b", '"c', 'd",e', "f,g"]


def test_a_stray_cr_keeps_its_line(tmp_path):
    (tmp_path / "f").write_bytes("á\rb\nc\n".encode())
    assert list(read_lines(tmp_path / "f")) == ["á\rb", "c"]


def test_one_bad_byte_is_placed_and_does_not_turn_the_file_into_a_code_page(tmp_path):
    lines = "She said that it was “a good year” for the farmers.\n".encode() * 400
    (tmp_path / "f").write_bytes(lines + b"Cut short \xe2\n" + lines)
    with pytest.raises(LexselError, match="f, line 401: not valid utf-8"):
        list(read_lines(tmp_path / "f"))


def test_a_truncated_archive(tmp_path):
    (tmp_path / "f").write_bytes(gzip.compress(TEXT.encode())[:-12])
    with pytest.raises(LexselError, match="cut short"):
        list(read_lines(tmp_path / "f"))


def pairs(folder, sources, targets):
    paths = [[], []]
    for side, texts in enumerate([sources, targets]):
        for index, content in enumerate(texts):
            paths[side].append(folder / f"{'st'[side]}{index}")
            paths[side][-1].write_text(content)
    return list(read_parallel(*paths))


def test_bitext_in_several_files(tmp_path):
    assert pairs(tmp_path, ["a", "b\n"], ["A\nB\n\n\n"]) == [("a", "A"), ("b", "B")]
    assert pairs(tmp_path, ["a\n\n", "b\n"], ["A\nX\n", "B"]) == [("a", "A"), ("", "X"), ("b", "B")]


def test_differences_in_length_do_not_cancel_out(tmp_path):
    with pytest.raises(LexselError, match=r"s0 has 2 lines and .*t0 has 1\."):
        pairs(tmp_path, ["a\nb\n", "c\n"], ["A\n", "B\nC\n"])
