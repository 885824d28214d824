"""A user's file as lines of text, whatever it was saved as."""

import codecs
import re
import struct
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, closing
from copy import copy
from functools import cached_property
from itertools import islice

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError, LexselWarning
from lexsel_rbmt.files.archives import TAR, ZIP, Archive
from lexsel_rbmt.files.binary_file import BinaryFile, Source
from lexsel_rbmt.files.decoding import MAX_LINE_CHARACTERS, DecodedFile
from lexsel_rbmt.files.workbooks import is_workbook, read_sheets

# A format is told from this many of the first lines.
HEAD_LINES = 200
# The first bytes of a compiled gettext catalogue, in either byte order.
_CATALOGUE_MAGIC = (b"\xde\x12\x04\x95", b"\x95\x04\x12\xde")
# A compiled catalogue is read whole.
MAX_CATALOGUE_BYTES = 1 << 27


class ArchiveError(InputError):
    """An archive where one file was expected. A reader of corpora goes on with its members."""

    def __init__(self, path: Source, archive: Archive) -> None:
        super().__init__(f"{path} is an archive. Unpack it, and name one file.")
        self.archive = archive


class TextFile:
    """A file whose lines can be read any number of times, with composed accents and no line ends.

    A workbook's sheet comes as a table with tabs, and a compiled catalogue as a PO file.
    """

    def __init__(self, path: Source, encoding: str | None = None) -> None:
        self.path = path
        # The sheets of a workbook that has several with text, by name.
        self.sheets: dict[str, TextFile] = {}
        decoded = DecodedFile(file := BinaryFile(path), encoding)
        self.encoding = decoded.encoding
        self._read: Callable[[], Iterable[str]] = decoded.lines
        # chardet takes a small compiled catalogue for UTF-16.
        if file.read(4) in _CATALOGUE_MAGIC:
            self._read = _decompile_catalogue(file).split("\n").__iter__
        elif not decoded.is_text and is_workbook(decoded):
            sheets = read_sheets(decoded)
            self._read = next(iter(sheets.values()), []).__iter__
            if len(sheets) > 1:
                self.sheets = {name: self.converted(own.__iter__) for name, own in sheets.items()}
        elif decoded.media_type in (ZIP, TAR):
            raise ArchiveError(path, Archive(file, decoded.media_type))

    def converted(self, lines: Callable[[], Iterable[str]]) -> "TextFile":
        """Return the same file, as the lines that a reader makes of it."""
        other = copy(self)
        other._read, other.sheets = lines, {}
        vars(other).pop("top", None)
        return other

    @cached_property
    def top(self) -> list[str]:
        """The first lines, empty ones included. A very long one is cut short."""
        with closing(self.pieces()) as pieces:
            return [piece[:20_000].rstrip("\r\n") for piece in islice(pieces, HEAD_LINES)]

    @property
    def head(self) -> list[str]:
        """Those of the first lines that are not empty."""
        return [line.strip(" ") for line in self.top if line.strip()]

    def pieces(self) -> Generator[str, None, None]:
        """Yield the lines with their ends, and overlong ones in parts."""
        for line in self._read():
            # Files that were joined have a byte-order mark wherever one began.
            yield line if line.isascii() else composed(line.removeprefix("\ufeff"))

    def __iter__(self) -> Iterator[str]:
        if self.sheets:
            raise InputError(
                f"{self.path} has several sheets: {', '.join(self.sheets)}. "
                "Save the one to read as a file of its own."
            )
        for number, piece in enumerate(self.pieces(), 1):
            if len(line := piece.rstrip("\r\n")) > MAX_LINE_CHARACTERS:
                raise InputError(
                    f"{self.path}, line {number}: over {MAX_LINE_CHARACTERS:,} characters without "
                    "a line end. Check that this is the right file, and break it into lines."
                )
            yield line


class VerbatimFile:
    """A file's lines, to be written again with every byte as it was.

    UTF-16 and UTF-32 become UTF-8, since the programs that read such files know neither.
    """

    def __init__(self, path: Source, encoding: str | None = None) -> None:
        self.path = path
        decoded = DecodedFile(BinaryFile(path), encoding)
        self._encoding = re.sub("utf-(16|32).*", "utf-8", decoded.encoding)
        self._ended = list(decoded.lines("surrogateescape"))
        self.lines = [line.rstrip("\r\n") for line in self._ended]

    def encoded(self, lines: Iterable[str]) -> Iterator[bytes]:
        """Yield the file, with these lines in place of its own."""
        rows = zip(lines, self.lines, self._ended, strict=True)
        texts = (new + ended[len(old) :] for new, old, ended in rows)
        return codecs.iterencode(texts, self._encoding, "surrogateescape")


def read_lines(path: Source, encoding: str | None = None) -> Iterator[str]:
    return iter(TextFile(path, encoding))


def unwarned() -> AbstractContextManager[None]:
    """Hold back warnings while looking into a file that will be read again."""
    return warnings.catch_warnings(action="ignore", category=LexselWarning)


def _decompile_catalogue(file: BinaryFile) -> str:
    import polib

    if len(data := file.read(MAX_CATALOGUE_BYTES + 1)) > MAX_CATALOGUE_BYTES:
        raise InputError(f"{file.path}: over {MAX_CATALOGUE_BYTES:,} bytes. Give its PO file.")
    try:
        return str(polib.mofile(data, wrapwidth=0))
    except (OSError, ValueError, LookupError, struct.error) as error:
        raise InputError(
            f"{file.path}: the compiled catalogue is cut short or damaged. Give its PO file."
        ) from error
