"""The books of the Bible, under the names and codes that files give them."""

import re
import unicodedata
from functools import lru_cache

from lexsel_rbmt.package_data import language_facts

_FACTS = language_facts("bible-books")
# The first this many books are the Protestant canon.
CANON = 66


def _key(name: str) -> str:
    first, *rest = unicodedata.normalize("NFKD", name).casefold().replace(".", " ").split() or [""]
    first = _FACTS["first_words"].get(first, first) if rest else first
    return re.sub("[^a-z0-9]", "", first + "".join(rest))


CODES: list[str] = list(_FACTS["books"])
_NAMES = {_key(name): code for code in CODES for name in (code, *_FACTS["books"][code].split())}


@lru_cache(1024)
def book_code(name: str) -> str | None:
    """The USFM code for a name, or for an abbreviation that fits just one book."""
    key = _key(name)
    if key in _NAMES or len(key) < 2:
        return _NAMES.get(key)
    fitting = {code for full, code in _NAMES.items() if full.startswith(key)}
    # A deuterocanonical book does not make a usual abbreviation ambiguous.
    fitting = fitting.intersection(CODES[:CANON]) or fitting
    return fitting.pop() if len(fitting) == 1 else None
