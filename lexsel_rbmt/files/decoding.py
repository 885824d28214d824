"""Turns a file's bytes into text. chardet tells the encoding, and no bad byte is ever replaced."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator, Mapping

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError, UsageError, warn
from lexsel_rbmt.files.binary_file import BinaryFile

# The encoding is told from so much of the start of a file.
SAMPLE_BYTES = 1 << 23
MAX_LINE_CHARACTERS = 10_000_000
# chardet is this sure of Unicode and of an encoding that a file declares, and seldom of a guess.
MIN_CONFIDENCE = 0.9
# The one encoding that is read on a guess, since Excel and Notepad have long written it. On a short
# glossary, chardet's best guess is often a neighbour that turns `año` into `ańo`. So this one needs
# only so much of the best one's confidence, which twenty words of Polish or Croatian never give it.
WESTERN, MIN_WESTERN_SHARE = "cp1252", 0.85
# chardet reads what XML and HTML declare, but not what a gettext catalogue does.
_PO_CHARSET = re.compile(rb'(?m)^"Content-Type: text/plain; ?charset=(?!CHARSET|ASCII)([\w-]+)')


class DecodedFile:
    """A file with its media type, such as `application/zip`, and its encoding if it is text.

    `named` is the value of --encoding. It is one name for all of a command's files, so it is not
    used for a file that is plainly in Unicode.
    """

    def __init__(self, file: BinaryFile, named: str | None = None) -> None:
        import chardet

        self.file = file
        sample = file.read(SAMPLE_BYTES)
        guesses = chardet.detect_all(
            sample,
            ignore_threshold=True,
            max_bytes=SAMPLE_BYTES,
            prefer_superset=True,
            compat_names=False,
        )
        self.media_type, self._guess = guesses[0]["mime_type"] or "", guesses[0]["encoding"] or ""
        self.is_text = bool(self._guess)
        if not named and (declared := _PO_CHARSET.search(sample, 0, 20_000)):
            named = declared[1].decode()
        named = named and _codec(named, file.path)
        if self._guess.startswith("utf"):
            self.encoding = self._guess
        else:
            confidences = {each["encoding"] or "": each["confidence"] for each in guesses[::-1]}
            self.encoding = named or self._trusted_guess(confidences, sample) or "utf-8"
        # Web corpora have stray CRs inside their lines, so a CR ends one only if no LF does.
        # A spreadsheet that ends its rows with CR still has LFs inside quoted cells.
        unquoted = b"".join(sample.split(b'"')[::2])
        self._newline = "" if b"\r" in unquoted and b"\n" not in unquoted else "\n"

    def _trusted_guess(self, confidences: Mapping[str, float], sample: bytes) -> str | None:
        best = confidences[self._guess]
        if sample.isascii() or not self.is_text:
            return None
        if best >= MIN_CONFIDENCE:
            return self._guess
        # One bad byte makes chardet take a whole file of UTF-8 for a code page.
        has_utf8 = not sample.decode(errors="ignore").isascii()
        if has_utf8 or confidences.get(WESTERN, 0) <= MIN_WESTERN_SHARE * best:
            return None
        warn(f"{self.file.path} is read as Windows-1252. If that is wrong, give --encoding.")
        return WESTERN

    def lines(self, errors: str = "strict") -> Iterator[str]:
        """Yield the lines with their ends. One of over MAX_LINE_CHARACTERS comes in parts."""
        if not self.is_text:
            raise InputError(
                f"{self.file.path} is a binary file ({self.media_type}), not text. "
                "Export it as text, or as CSV."
            )
        number = 1
        with self.file.open() as file:
            text = io.TextIOWrapper(file, self.encoding, errors, self._newline)
            try:
                while line := text.readline(MAX_LINE_CHARACTERS + 1):
                    yield line
                    number += line[-1] in "\r\n"
            except UnicodeDecodeError as error:
                raise _undecodable(self.file.path, number, error, self._guess) from error
            finally:
                text.close()


def decode_stream(name: object, chunks: Iterable[bytes], encoding: str | None) -> Iterator[bytes]:
    """Yield a pipeline's stream in composed UTF-8, holding nothing back past a NUL.

    A stream cannot wait for a sample, so it is in UTF-8 unless `encoding` says otherwise.
    """
    held, number = "", 1
    try:
        for text in codecs.iterdecode(chunks, _codec(encoding or "utf-8-sig", name)):
            number += text.count("\n")
            held += text
            # The next chunk may begin with the accent of this one's last letter.
            cut = max(map(held.rfind, "\0\n $")) + 1 if len(held) < SAMPLE_BYTES else len(held)
            yield composed(held[:cut]).encode()
            held = held[cut:]
    except UnicodeDecodeError as error:
        raise _undecodable(name, number, error) from error
    yield composed(held).encode()


def _codec(name: str, path: object) -> str:
    try:
        return codecs.lookup(io.TextIOWrapper(io.BytesIO(), name).encoding).name
    except (LookupError, ValueError) as error:
        raise UsageError(
            f"{path}: unknown encoding {name!r}. Give --encoding a name such as windows-1252."
        ) from error


def _undecodable(path: object, line: int, error: UnicodeDecodeError, guess: str = "") -> InputError:
    """`line` is the line that was being read, at which the undecoded bytes begin."""
    line += error.object.count(b"\n", 0, error.start)
    hint = f" It may be {guess}." if guess and not guess.startswith("utf") else ""
    return InputError(
        f"{path}, line {line}: not valid {error.encoding}. Mend the line, or name the file's "
        f"encoding with --encoding.{hint}"
    )
