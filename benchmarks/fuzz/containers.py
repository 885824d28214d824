"""Workbooks, archives, and the names of an archive's files."""

import gzip
import io
import tarfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from .reading import bitext_in, clear_errors, picked, seeds_of
from .toy import grown_at_times

WORDS = b"""<row <c </c> <v> </v> r="XFD9" r="99999999" t="s" t="b" t="e" t="d" s="1" <f> _x000D_
_xD800_ 1e308 .en .es .po .mo .gz .xlsx en-es pt_BR LC_MESSAGES/ ../ README""".split()
WORDS += [b"\xff\xff\xff\xff", b"\n"]
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_WORKBOOK = {
    "[Content_Types].xml": f"""<Types xmlns="{_SCHEMAS}/package/2006/content-types">
<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/sharedStrings.xml" ContentType="{_TYPE}.sharedStrings+xml"/></Types>""",
    "xl/workbook.xml": f"""<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets>
<sheet name="a" sheetId="1" r:id="a"/></sheets></workbook>""",
    "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">
<Relationship Id="a" Type="{_LINKS}/worksheet" Target="a.xml"/></Relationships>""",
    "xl/sharedStrings.xml": f"<sst {_MAIN}><si><t>A year</t></si></sst>",
}
_ROWS = """<row r="2"><c r="A2" t="s"><v>0</v></c><c t="inlineStr"><is><t>Un año¤</t></is></c>
<c r="D2"><v>1.0</v></c></row>"""
_CATALOGUE = b'msgid "A year"\nmsgstr "Un any"\n'
_NAMES = "a.en\na.es.gz\nREADME\npo/es.po\nfr/LC_MESSAGES/a.po\nb.en-fr¤.tsv"


def _zipped(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return data.getvalue()


def _with_rows(rows: bytes) -> bytes:
    sheet = b"<worksheet %s><sheetData>%s</sheetData></worksheet>" % (_MAIN.encode(), rows)
    return _zipped({name: text.encode() for name, text in _WORKBOOK.items()} | {"xl/a.xml": sheet})


def _with_names(lines: bytes) -> bytes:
    names = [
        name[:60_000] for name in lines.replace(b"\0", b"").decode("ascii", "ignore").split("\n")
    ]
    return _zipped({name: _CATALOGUE if ".po" in name else b"One.\tUno.\n" for name in names})


# An input is a sheet's rows, a list of names, or a whole file.
_FORMS = [_with_rows, _with_names, bytes]


def seeds(folder: Path) -> list[bytes]:
    with tarfile.open(fileobj=(tar := io.BytesIO()), mode="w") as archive:
        (entry := tarfile.TarInfo("a.po")).size = len(_CATALOGUE)
        archive.addfile(entry, io.BytesIO(_CATALOGUE))
    files = [_with_rows(_ROWS.encode()), _with_names(_NAMES.encode()), tar.getvalue()[:2048]]
    return seeds_of([[_ROWS], [_NAMES]]) + [b"\2" + f for f in [*files, gzip.compress(files[2])]]


def check(data: bytes, folder: Path) -> None:
    form = picked(data, _FORMS)
    (path := folder / "file").write_bytes(
        data[1:] if form is bytes else form(grown_at_times(data[1:]))
    )
    with clear_errors(path):
        bitext_in(("eng", "spa"))(path)
