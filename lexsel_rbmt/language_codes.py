"""Language codes and names, which files write in several ways."""

import re
from contextlib import suppress
from functools import lru_cache

from langcodes import Language, tag_is_valid
from langcodes.data_dicts import MACROLANGUAGES

from lexsel_rbmt.package_data import language_facts

# The degrees of `closeness`. Two variants of one language, as es-MX and es-ES:
OTHER_VARIANT = 1
# A language and one of its variants, as es and es-MX:
SAME_LANGUAGE = 2
SAME = 3
_CODE = re.compile(r"[A-Za-z]{2,3}([-_ ]([A-Za-z]{2}|[A-Z][a-z]{3}|\d{3}|valencia)){0,2}")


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


def is_major_language(name: str) -> bool:
    """Whether it is the code or the name of a language that has a code of two letters."""
    code = language_in(name) if len(name) < 50 else None
    return bool(code) and code_rank(_base(code or "")) == 2


@lru_cache(1024)
def language_in(name: str, has_remark: bool = False) -> str | None:
    """Return the code for `pt_BR`, `Inglés` or `Spanish Mexico`, or None if it names no language.

    Only a territory or a script may follow a name, unless `has_remark` allows any words there.
    """
    if not (words := re.findall(r"[^\W_]+", name)) or len(words) > 5:
        return None
    if _CODE.fullmatch(code := "-".join(words)) and (parsed := _parsed(code)) and parsed.is_valid():
        return code
    if whole := _named("language", words):
        return whole
    if not (first := _named("language", words[:1])):
        return None
    variant = _named("territory", words[1:]) or _named("script", words[1:]) or words[1].upper()
    is_variant = _CODE.fullmatch(code := f"{first}-{variant}") and tag_is_valid(code)
    return code if is_variant else first if has_remark else None


def _named(kind: str, words: list[str]) -> str | None:
    """Return the code of the language, script or territory that has this name in any language."""
    # Imported late, as the stage needs codes alone.
    from language_data.names import TRIES, name_to_code, normalize_name

    name = normalize_name(" ".join(words))
    code: str | None = name_to_code(kind, name) if len(name) > 3 else None
    # The look-up also takes any word that only begins with a name, as `polished` does.
    is_whole = code and name in TRIES[f"und/name_to_{kind}"]
    return code if is_whole else language_facts("names").get(name)


def _base(code: str) -> str:
    return re.split("[-_@.]", code)[0]


def _parsed(code: str) -> Language | None:
    """Parse a code, without its variant if that is one that only Apertium or gettext knows."""
    for attempt in (code.replace("@", "-"), _base(code)) if code else ():
        with suppress(ValueError):
            return language if (language := Language.get(attempt)).language else None
    return None
