"""Tells a file's encoding, and decodes it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from lexsel_rbmt.errors import InputError, UsageError, warn

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_BOMS = tuple(mark for mark, _ in _MARKS)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding=["']([\w-]{1,40})""")
_PO_ENCODING = re.compile(
    rb'(?m)^"Content-Type: text/plain; ?charset=(?!CHARSET|ASCII)([\w-]{1,40})'
)
# Python's codecs for things other than files.
_NO_CHARSETS = re.compile("idna|punycode|escape")
# Text has next to none of these.
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x1a]")
_UNDECODED = re.compile("[\ud800-\udfff]")
# Signs that text is not Windows-1252. Read as that, other scripts give runs of accented letters,
# other Latin code pages give signs inside words, and damaged UTF-8 gives Â, Ã or â€.
_NOT_WESTERN = re.compile(
    "[À-ÿ]{4}|[\x80-\xff]{5}|[A-Za-z][‚ƒ†‡ˆ‰¡¢£¤¥¦§¨¬¯±³¶¸¹¼½¾¿×÷]+[A-Za-z]|[a-z]Ž"
    "|[ÿ\ufffd]|[ÂÃ](?![A-Z])|â€"
)
# Windows-1252 that is also valid UTF-8: a word's last accent, and then punctuation.
_BY_CHANCE = re.compile("(?<=[A-Za-z])(?:[É-ÏÒ-Ü]|[à-í][…’”»–—\xa0])[…’”»–—\xa0]")
_REMEDY = "name the file's encoding with --encoding, such as --encoding windows-1252."


def decode_blocks(
    path: object, blocks: Iterator[bytes], named: str | None, flushes: bool = False
) -> Iterator[tuple[str, str]]:
    """Each block as text, with the encoding used. Bad bytes are left for a `FallbackDecoder`.

    The user gives one `named` encoding for all of a command's files, so it is ignored for a file
    that is plainly UTF-8 or UTF-16. In a stream that `flushes` at NULs, a few of those are no sign
    of UTF-16.
    """
    head = next(blocks, b"")
    is_request = flushes and head.count(0) < len(head) / 3 and not head.startswith(_BOMS)
    encoding = _detect(path, head.replace(b"\0", b" ") if is_request else head, named)
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
    settled = encoding.startswith("utf")
    try:
        for block in chain([head], blocks):
            if not settled and not block.isascii():
                settled = True
                if _is_utf8(block):
                    encoding, decoder = "utf-8", _utf8_decoder("surrogateescape")
            yield decoder.decode(block), encoding
        yield decoder.decode(b"", final=True), encoding
    except UnicodeError as error:
        raise InputError(
            f"{path}: not valid {encoding} ({error}). Mend it, or {_REMEDY}"
        ) from error


class FallbackDecoder:
    """A decoder for the bytes that were not valid in the file's encoding.

    They are read as Windows-1252 if they look it, or else as damage. It weighs a whole block
    before it reads any of it, so that one odd line misleads nothing.
    """

    def __init__(self, path: object, guess: bool) -> None:
        self._path = path
        self._guess = guess
        # Counts of lines: all, the valid ones with accents, and the invalid ones that do and do not
        # look like Windows-1252.
        self._lines = self._accented = self._western = self._foreign = 0
        self._fault = ""

    def decode(self, text: str, encoding: str) -> str:
        first = self._lines + 1
        self._lines += text.count("\n")
        if text.isascii():
            return text
        if not self._is_code_page() and _is_whole(text):
            self._accented += sum(not line.isascii() for line in text.split("\n"))
            return text
        lines = text.split("\n")
        guess = self._guess and encoding == "utf-8"
        readings = {
            index: as_western(line) if guess else "\ufffd"
            for index, line in enumerate(lines)
            if not line.isascii()
        }
        faults = {index: _NOT_WESTERN.search(readings[index]) for index in readings}
        faults = {index: odd for index, odd in faults.items() if not _is_whole(lines[index])}
        self._accented += len(readings) - len(faults)
        self._foreign += sum(map(bool, faults.values()))
        self._western += sum(not odd for odd in faults.values())
        if faults and not self._fault:
            name = "UTF-8" if encoding == "utf-8" else encoding
            self._fault = f"{self._path}, line {first + min(faults)}: not valid {name}"
        # A stray byte is damage; bad bytes in many of the accented lines mean another encoding.
        if self._guess and self._foreign > max(
            self._accented, self._western // 4, self._lines // 100
        ):
            raise InputError(f"{self._fault}, and its encoding cannot be told. N{_REMEDY[1:]}")
        for index, western in readings.items():
            if index not in faults:
                if self._is_code_page() and _BY_CHANCE.sub("", western).isascii():
                    lines[index] = western
            elif self._is_code_page() or not faults[index]:
                lines[index] = western
            else:
                lines[index] = _UNDECODED.sub("\ufffd", lines[index])
        return "\n".join(lines)

    def warn(self) -> None:
        if self._fault:
            ways = ["Windows-1252"] if self._western else []
            if self._foreign and not self._is_code_page():
                ways.append("U+FFFD")
            warn(
                f"{self._fault}; in {self._western + self._foreign:,} lines, such bytes are read "
                f"as {' or '.join(ways)}. If that is wrong, name it with --encoding."
            )

    def _is_code_page(self) -> bool:
        return self._western > max(self._accented, self._foreign)


_utf8_decoder = codecs.getincrementaldecoder("utf-8")


def _is_whole(text: str) -> bool:
    """Whether every byte was decoded. Encoding is several times faster than a search."""
    try:
        text.encode()
    except UnicodeError:
        return False
    return True


def as_western(line: str) -> str:
    return line.encode(errors="surrogateescape").decode("cp1252", "replace")


def _is_utf8(block: bytes) -> bool:
    """Whether the block is UTF-8, a few stray bytes aside."""
    text = _utf8_decoder("surrogateescape").decode(block)
    rest, bad = _UNDECODED.subn("", text)
    good = len(rest) - len(rest.encode("ascii", "ignore"))
    return good > 20 * bad and not _BY_CHANCE.sub("", as_western(rest)).isascii()


def _detect(path: object, head: bytes, named: str | None) -> str:
    if named and not (charset := charset_named(named)):
        raise UsageError(f"unknown encoding {named!r}. Use a name such as utf-8 or windows-1252.")
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, the NULs of spaces and digits tell UTF-16 and UTF-32 by where they fall.
    nuls = [head[start::4].count(0) for start in range(4)]
    even, odd = nuls[0] + nuls[2], nuls[1] + nuls[3]
    for low, high, encoding in [(0, 3, "utf-32-le"), (3, 0, "utf-32-be")]:
        if nuls[high] == len(head) // 4 > max(2 * nuls[low], 1) and min(nuls[1:3]):
            return encoding
    if max(even, odd) > len(head) / 25 and min(even, odd) * 20 < max(even, odd) > 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    if named and charset:
        if not charset.startswith(("utf-16", "utf-32")):
            return charset.removesuffix("-sig")
        if even or odd or not (head.isascii() or _is_utf8(head)):
            return charset if charset.endswith("e") else f"{charset}-le"
    elif declared := _XML_ENCODING.match(head) or _PO_ENCODING.search(head, 0, 20_000):
        name = declared[1].decode()
        # A file that can be read this far is not in UTF-16, whatever it says.
        if not (charset := "utf-8" if name.lower().startswith("utf") else charset_named(name)):
            raise InputError(f"{path}, line 1: unknown encoding {name!r}. Mend it, or {_REMEDY}")
        # Windows programs say Latin-1 and write its superset.
        return "cp1252" if charset == "iso8859-1" else charset
    elif len(_CONTROL_BYTES.findall(head, 0, 4096)) > max(len(head[:4096]) / 20, 16):
        raise InputError(f"{path} is a binary file, not text. Export it as text, or as CSV.")
    return "utf-8"


def charset_named(name: str) -> str | None:
    """Python's name for an encoding of files, or None if there is no such."""
    with suppress(LookupError, ValueError):
        "".encode(name)
        charset = codecs.lookup(name).name
        return None if _NO_CHARSETS.search(charset) else charset
    return None
