"""The words of data/languages/table-words.toml, and the one way to compare a cell with them."""

import re
import unicodedata
from fnmatch import fnmatchcase
from functools import lru_cache

from lexsel_rbmt.package_data import language_facts

VOCABULARY: dict[str, dict[str, list[str]]] = language_facts("table-words")
MISSING = frozenset(VOCABULARY["cells"]["missing"])
# No heading or status is longer.
MAX_LABEL_CHARACTERS = 60
# TBX writes the status `deprecated` as `deprecatedTerm-admn-sts`, and XLIFF its own as `x-fuzzy`.
_DECORATION = re.compile(r"^x |( term)?( admn sts)?$")


def split_words(label: str) -> list[str]:
    """Split `SourceTerm [es-MX]` into `Source`, `Term`, `es` and `MX`."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))


def folded(label: str) -> str:
    """Return a label's words in lower case and without accents, with a space between them."""
    letters = unicodedata.normalize("NFD", " ".join(split_words(label)).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(4096)
def look_up(section: str, label: str) -> str:
    """Return the key of the first list in a section that has this label, or an empty string."""
    if len(label) > MAX_LABEL_CHARACTERS:
        return ""
    text, lists = _DECORATION.sub("", folded(label)), VOCABULARY[section].items()
    return next((key for key, own in lists if any(fnmatchcase(text, each) for each in own)), "")


def is_missing(cell: str) -> bool:
    """Whether a cell only says that it has no value, as `N/A`, `nan` and `?` do."""
    return cell in MISSING or not any(map(str.isalnum, cell))


def part_of_speech(cell: str) -> str | None:
    """Apertium's tag for a cell such as `noun` or `prep`."""
    return look_up("parts_of_speech", cell) or look_up("function_words", cell)
