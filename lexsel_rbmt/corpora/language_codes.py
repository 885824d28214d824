"""Language codes, which files write in several ways."""

from langcodes import Language
from langcodes.data_dicts import MACROLANGUAGES

_NAMES = {
    "en": "eng english inglés",
    "es": "spa spanish español castellano",
    "fr": "fra french français francés",
    "de": "deu german deutsch alemán",
    "gn": "grn guarani guaraní",
    "ca": "cat catalan català catalán",
    "pt": "por portuguese português portugués",
    "it": "ita italian italiano",
    "nl": "nld dutch nederlands",
}
_CODES = {name: code for code, names in _NAMES.items() for name in [code, *names.split()]}


def named_language(name: str) -> str | None:
    """The short code of a common language, from its name or code."""
    return _CODES.get(name.lower())


def short_code(code: str) -> str:
    """`spa`, `ES` and `es-MX` all give `es`."""
    try:
        return Language.get(code).language or code.lower()
    except ValueError:
        return code.lower()


def long_code(code: str) -> str:
    """`es` and `spa` both give `spa`. What is no two-letter code stays as it is."""
    try:
        # Normalising would turn `sh`, Serbo-Croatian, into Serbian.
        return Language.get(code, normalize=False).to_alpha3() if len(code) == 2 else code
    except (ValueError, LookupError):
        return code


def is_macrolanguage_of(whole: str, member: str) -> bool:
    """Whether the first covers the second, as `hbs` does `hrv`."""
    return long_code(MACROLANGUAGES.get(short_code(member), "")) == long_code(whole) != ""
