"""Writes entries and comments for a bidix."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from lexsel_rbmt.apertium.modes import Mode, languages
from lexsel_rbmt.stream.units import parse_reading

_GENDERS = {"m", "f", "mf", "nt", "ut"}
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def has_source_on_right(mode: Mode) -> bool:
    """One bidix serves both ways, and its pair's folder has its name: apertium-eng-spa."""
    folder = Path(mode.bidix()[-1]).parent.name.removeprefix("apertium-")
    return languages(folder) == languages(mode.name)[::-1]


def comment(text: str) -> str:
    """A comment cannot hold `--`, and has no escapes."""
    return f"<!-- {re.sub('-(?=-)', '- ', _printable(text))} -->"


def entry(source: str, target: str, reverse: bool = False) -> str:
    """For two readings of a stream. It holds one way only, and so leaves the other as it is."""
    left, right = map(_side, (target, source) if reverse else (source, target))
    return f'<e r="{"RL" if reverse else "LR"}"><p><l>{left}</l><r>{right}</r></p></e>'


def document(lines: Sequence[str], readings: Iterable[str]) -> str:
    """A whole dictionary, whose entries among `lines` were made from `readings`."""
    tags = sorted({tag for text in readings for tag in _lexical_tags(text)})
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            "<dictionary>",
            "<alphabet/>",
            f"<sdefs>{''.join(f'<sdef n={quoteattr(_printable(t))}/>' for t in tags)}</sdefs>",
            '<section id="suggested" type="standard">',
            *lines,
            "</section>",
            "</dictionary>\n",
        ]
    )


def _side(text: str) -> str:
    lemma = parse_reading(text).lemma
    lemma = lemma if lemma[1:] != lemma[1:].lower() else lemma.lower()
    # What follows `#` is a multiword's part that does not inflect.
    cut = len(parse_reading(text.partition("#")[0]).lemma) if "# " in text else len(lemma)
    head, queue = (escape(_printable(p)).replace(" ", "<b/>") for p in (lemma[:cut], lemma[cut:]))
    tags = "".join(f"<s n={quoteattr(_printable(tag))}/>" for tag in _lexical_tags(text))
    return head + f"<g>{queue}</g>" * bool(queue) + tags


def _lexical_tags(text: str) -> tuple[str, ...]:
    """Those that belong to the lemma. Lookup copies the rest from the source word."""
    tags = parse_reading(text).tags
    is_lexical = tags[1:2] == ("sint",) or (tags[:1] == ("n",) and _GENDERS.intersection(tags[1:2]))
    return tags[: 2 if is_lexical else 1]


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub("?", text)
