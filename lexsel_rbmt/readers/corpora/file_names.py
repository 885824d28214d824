"""The languages that files' names and folders show."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from lexsel_rbmt.files.binary_file import Member, Source
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import OTHER_VARIANT, closeness, language_in

_PACKED = re.compile(r"\.(gz|bz2|xz|zst)$")
# gettext keeps a language's catalogues in LANGUAGE/LC_MESSAGES.
_CATEGORY = re.compile(r"LC_[A-Z]+")
# A name that may end in a code, with a variant such as `_BR`, `-Hans` or `@latin`.
_ENDS_IN_CODE = re.compile(
    r"(?:.*?[_ -])??([a-z]{2,3}(?:[_-](?:[A-Za-z]{2}|[A-Z][a-z]{3}|\d{3}))?(?:@\w+)?)"
)
_PAIR = re.compile(r"(?:.*[_ -])?([a-z]{2,3})(?:[_-][A-Z]{2})?[_-]([a-z]{2,3}(?:[_-][A-Z]{2})?)")


def name_of(path: Source) -> str:
    return _pure(path).name


def plain_name(path: Source) -> PurePath:
    """The file's name without the suffix of its compression."""
    return PurePath(_PACKED.sub("", name_of(path)))


def translations(
    files: Sequence[TextFile], source: str, target: str = ""
) -> list[tuple[TextFile, TextFile]]:
    """The files whose names differ only in a language's code, as `news.en` and `news.es` do."""
    best: list[dict[tuple[str | None, ...], tuple[int, TextFile]]] = [{}, {}]
    places: dict[tuple[str | None, ...], list[TextFile]] = {}
    for file in files:
        parts = re.split(
            r"([./\\]|(?<=\w{3})[_-](?=[a-z]{2,3}\b))", _PACKED.sub("", str(file.path))
        )
        for n in range(max(len(parts) - 7, 0), len(parts), 2):
            places.setdefault(key := (*parts[:n], None, *parts[n + 1 :]), []).append(file)
            # `en-es` names a pair, where `pt_BR` names a language.
            if not re.search(r"-[a-z]{2,3}\b", parts[n]):
                for side, code in zip(best, (source, target), strict=True):
                    if (fit := closeness(parts[n], code)) > side.get(key, (0,))[0]:
                        side[key] = fit, file
    pairs = {}
    for key, (_, ours) in best[0].items():
        others = [best[1][key][1]] if key in best[1] else [] if target else places[key]
        if others := [file for file in others if file is not ours]:
            pairs[ours] = others[0]
    return list(pairs.items())


def named_languages(paths: Sequence[Source], wanted: Sequence[str]) -> dict[Source, str]:
    """The language of each file that shows one, as `fr.po` and `fr/LC_MESSAGES/app.po` do.

    Most words of three letters are some language's code. So such a code, or a language's name,
    counts only if it is wanted, or stands where another file has a wanted one.
    """
    found = {path: _codes(path, wanted) for path in paths}
    places = {
        place for codes in found.values() for place, code in codes.items() if is_among(code, wanted)
    }
    languages = {}
    for path, codes in found.items():
        words = re.split(r"[\W_]+", f"{_pure(path).parent.name} {name_of(path)}")
        short = [c for c in codes.values() if c[:2] in words and not c[2:3].isalpha()]
        if _CATEGORY.fullmatch(_pure(path).parent.name):
            languages[path] = _pure(path).parent.parent.name
        elif sure := [code for place, code in codes.items() if place in places] + short:
            languages[path] = sure[0]
    return languages


def in_other_languages(paths: Sequence[Source], wanted: Sequence[str]) -> list[Source]:
    """The files that are named for another language or variant, if some are for a wanted one."""
    # A suffix such as `.es` settles a file's language, whatever the rest of its name.
    paths = [path for path in paths if not is_among(plain_name(path).suffix[1:], wanted)]
    named = named_languages(paths, wanted)
    if not any(is_among(code, wanted) for code in named.values()):
        return []
    # Another variant serves only if no file has the one that is wanted.
    least = {
        ours: min(max(closeness(code, ours) for code in named.values()), OTHER_VARIANT + 1) or 1
        for ours in wanted
    }
    return [p for p, code in named.items() if all(closeness(code, w) < least[w] for w in wanted)]


def is_among(code: str, wanted: Sequence[str]) -> bool:
    return any(closeness(code, each) for each in wanted)


def _pure(path: Source) -> PurePath:
    return PurePath(path.name if isinstance(path, Member) else path)


def _codes(path: Source, wanted: Sequence[str]) -> dict[tuple[int, int], str]:
    """The codes in the file's name and then in its folder's, by their places from the end."""
    names = [plain_name(path).stem, _pure(path).parent.name]
    return {
        (depth, place): code
        for depth, name in enumerate(names)
        for place, part in enumerate(reversed(name.split(".")))
        if (code := _code_in(part, wanted))
    }


def _code_in(part: str, wanted: Sequence[str]) -> str | None:
    """Of a pair such as `en-fr`, the language that is not wanted, or else the second."""
    if (pair := _PAIR.fullmatch(part)) and all(map(language_in, pair.groups())):
        others = [code for code in pair.groups() if not is_among(code, wanted)]
        # In `es-ar` and `pt_br`, the second is a country.
        if len(others) < 2 and not (
            others == [pair[2]] and closeness(pair[1], _translated(wanted))
        ):
            return [*others, pair[2]][0]
    if (found := _ENDS_IN_CODE.fullmatch(part)) and language_in(re.split("[-_@]", found[1])[0]):
        return found[1]
    return language_in(part) if len(part) > 3 else None


def _translated(wanted: Sequence[str]) -> str:
    """The language that a file is most likely named for: the target, unless that is English."""
    return next((code for code in reversed(wanted) if not closeness(code, "en")), "")
