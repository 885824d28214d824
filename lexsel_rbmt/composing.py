"""Unicode composition, so that text from a file and text from a stream compare equal."""

import re
import unicodedata

_MANY_MARKS = re.compile(r"([^\w\0-\x7f]{100})")


def composed(text: str) -> str:
    """Return the text in NFC.

    Python sorts a run of combining marks in quadratic time, so long runs are cut first.
    """
    if unicodedata.is_normalized("NFC", text):
        return text
    return "".join([unicodedata.normalize("NFC", part) for part in _MANY_MARKS.split(text)])
