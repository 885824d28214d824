"""Language codes and names, which files write in several ways."""

import re
from contextlib import suppress
from functools import lru_cache

from langcodes import Language, tag_is_valid
from langcodes.data_dicts import MACROLANGUAGES

# The degrees of `closeness`. Two variants of one language, as es-MX and es-ES:
OTHER_VARIANT = 1
# A language and one of its variants, as es and es-MX:
SAME_LANGUAGE = 2
SAME = 3
_CODE = re.compile(r"[A-Za-z]{2,3}(-([A-Za-z]{2}|[A-Z][a-z]{3}|\d{3}|valencia)){0,2}")
# Words that a heading may have beside its language, as in `Spanish text`.
_FILLER = re.compile(
    r"(?i)(text|sentence|segment|string|source|src|target|tgt|trg|translation|original|word|lemma"
    r"|term|version|side|texto|frase|traducción|in)s?"
)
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


def code_rank(code: str) -> int:
    """How likely a word is to name a language: 2 for a major one's code, 1 for any other's."""
    if not (2 <= len(code) <= 3 and tag_is_valid(code)):
        return 0
    return 2 if len(short_code(code)) == 2 else 1


def is_macrolanguage_of(whole: str, member: str) -> bool:
    """Whether the first covers the second, as `hbs` does `hrv`."""
    return long_code(MACROLANGUAGES.get(short_code(member), "")) == long_code(whole) != ""


@lru_cache(1024)
def closeness(found: str, wanted: str) -> int:
    """How well a code in a file serves for the one that is wanted. 0 is another language."""
    ours, theirs = _parsed(wanted), _parsed(found)
    if not (ours and theirs):
        return SAME if wanted and found.lower() == wanted.lower() else 0
    if ours == theirs:
        return SAME
    if ours.language != theirs.language:
        codes = _base(found), _base(wanted)
        is_kin = is_macrolanguage_of(*codes) or is_macrolanguage_of(*codes[::-1])
        return OTHER_VARIANT if is_kin else 0
    is_bare = any(each.to_tag() == each.language for each in (ours, theirs))
    return SAME_LANGUAGE if is_bare else OTHER_VARIANT


def has_variant(code: str) -> bool:
    return code != _base(code)


@lru_cache(1024)
def language_in(heading: str) -> str | None:
    """The code for a heading such as `Inglés`, `text_es`, `pt-BR` or `Spanish (Mexico)`."""
    words = [w for w in re.split(r"[\W_]+", heading) if w and not _FILLER.fullmatch(w)]
    if not words or len(words) > 4 or len(heading) > 50 or heading.endswith(tuple(".!?")):
        return None
    if code := named_language(" ".join(words)):
        return code
    if _CODE.fullmatch(code := "-".join(words)) and (parsed := _parsed(code)) and parsed.is_valid():
        return code
    for size in (len(words), 1):
        with suppress(LookupError):
            name = " ".join(words[:size])
            language = Language.find_name("language", name) if len(name) > 3 else None
            if language and (size == len(words) or "(" in heading):
                with suppress(LookupError):
                    return f"{language}-{Language.find_name('territory', words[-1]).territory}"
                return str(language)
    return None


def _base(code: str) -> str:
    return re.split("[-_@.]", code)[0]


def _parsed(code: str) -> Language | None:
    """Parse a code, without its variant if that is one that only Apertium or gettext knows."""
    for attempt in (code.replace("@", "-"), _base(code)) if code else ():
        with suppress(ValueError):
            return language if (language := Language.get(attempt)).language else None
    return None
