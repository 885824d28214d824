"""Translation memories in TMX."""

from collections import Counter
from collections.abc import Iterator

from lexsel_rbmt.corpora.language_codes import short_code
from lexsel_rbmt.corpora.spacing import WORD_BOUNDARY, respace
from lexsel_rbmt.corpora.text_file import TextFile
from lexsel_rbmt.corpora.xml import END, START, read_events
from lexsel_rbmt.errors import InputError

# These hold the original document's markup.
_CODES = {"bpt", "ept", "it", "ph", "ut"}


def read_tmx(
    file: TextFile, languages: tuple[str, str] | None, dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Without `languages`, the source is the header's, and there must be just one other."""
    source, target = map(short_code, languages) if languages else ("", "")
    segments: dict[str, list[str]] = {}
    seen: set[str] = set()
    language, inside, codes = "", False, 0
    for kind, value, attributes, line in read_events(file):
        if kind not in (START, END):
            if inside and not codes:
                segments.setdefault(language, []).append(value)
        elif value in _CODES:
            codes += 1 if kind == START else -1
            # A placeholder, such as a line break, parts words. Paired codes may fall inside one.
            if value == "ph" and inside and not codes:
                segments.setdefault(language, []).append(WORD_BOUNDARY)
        elif value == "seg":
            inside = kind == START
        elif (kind, value) == (START, "header"):
            source = source or short_code(attributes.get("srclang", ""))
        elif (kind, value) == (START, "tuv"):
            seen.add(language := short_code(attributes.get("lang", "")))
            segments[language] = []
        elif (kind, value) == (END, "tu"):
            if not languages and len(seen) > 1:
                if source not in seen or len(seen) > 2:
                    raise InputError(
                        f"{file.path}, line {line}: it has {', '.join(sorted(seen))}. "
                        "Name the two to use with --languages SRC TGT."
                    )
                (target,) = seen - {source}
            if source in segments and target in segments:
                first, second = (respace("".join(segments[c])) for c in (source, target))
                yield first, second
            else:
                dropped["TMX units without both languages"] += 1
            segments = {}
    if not {source, target} <= seen:
        raise InputError(
            f"{file.path}: it has {', '.join(sorted(seen)) or 'no units'}, not both of the "
            "languages. Check --pair, or name them with --languages SRC TGT."
        )
