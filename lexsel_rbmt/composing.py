"""Evens out Unicode's spellings, so that text from a file and text from a stream compare equal."""

import re
import unicodedata

_MANY_MARKS = re.compile(r"([^\w\0-\x7f]{100})")
_APOSTROPHES = str.maketrans(dict.fromkeys("’‘ʼʻ´`′", "'"))


def composed(text: str) -> str:
    """Return the text in NFC.

    Python sorts a run of combining marks in quadratic time, so long runs are cut first.
    """
    if unicodedata.is_normalized("NFC", text):
        return text
    return "".join([unicodedata.normalize("NFC", part) for part in _MANY_MARKS.split(text)])


def with_plain_apostrophes(text: str) -> str:
    """In Guarani an apostrophe is a letter, and each dictionary writes it with another sign."""
    return text.translate(_APOSTROPHES)
