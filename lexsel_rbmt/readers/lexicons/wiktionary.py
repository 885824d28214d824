"""Wiktionary, as `word {pos} (gloss) :: translations` lines or as kaikki.org's JSON Lines."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.language_codes import short_code
from lexsel_rbmt.readers.tables.titles import split_title

_LINE = re.compile(r"([^{}]+)\{([^{}]*)\}(.*?)::(.*)", re.DOTALL)
_GLOSS = re.compile(r"(?:\s*(?:/[^/]*/|\[[^]]*\]))*\s*\((.*)\)")
_REMARK = re.compile(r"\{[^{}]*\}|\[[^][]*\]|\([^)]{0,500}\)")
_PARTS_OF_SPEECH = {
    "n": r"noun|n|[mfc]+(-?p)?",
    "v": r"verb|v[tirp]*",
    "a": r"adj",
    "r": r"adv",
}


class Sense(NamedTuple):
    """One meaning of a source word, or of a target word, which is then its only translation."""

    source: str | None
    pos: str
    gloss: str
    translations: tuple[str, ...]


def read_wiktionary(
    path: StrPath,
    languages: tuple[str, str],
    target_lemmas: Container[str],
    encoding: str | None = None,
    source_lemmas: Container[str] = (),
) -> list[Sense]:
    """The senses of open-class words that have a translation among `target_lemmas`.

    Those of `source_lemmas` are kept whatever their translations.
    """
    _, body = split_title(path, read_lines(path, encoding), _is_entry)
    lines = (
        (number, line.strip())
        for number, line in body
        if line.strip() and not line.lstrip().startswith("#")
    )
    first = next(lines, (0, ""))
    if first[1].startswith("{"):
        senses: Iterable[Sense] = _from_json(path, chain([first], lines), languages)
    else:
        senses = _from_text(path, chain([first], lines), target_lemmas)
    useful = [
        s
        for s in senses
        if s.pos and (s.source in source_lemmas or any(t in target_lemmas for t in s.translations))
    ]
    if not useful:
        raise InputError(
            f"{path}: no entry has a word of the target text. Give a Wiktionary extract for "
            f"{'-'.join(languages)}, as `word {{pos}} (gloss) :: translation` or as JSON Lines."
        )
    return useful


def _is_entry(line: str) -> bool:
    return "{" in line and not line.lstrip().startswith("#")


def _pos(name: str) -> str:
    return next((pos for pos, names in _PARTS_OF_SPEECH.items() if re.fullmatch(names, name)), "")


def _lemma(text: str) -> str:
    return " ".join(_REMARK.sub("", text).split()).casefold()


def _from_text(
    path: StrPath, lines: Iterable[tuple[int, str]], target_lemmas: Container[str]
) -> list[Sense]:
    forward, backward, unread = [], [], []
    for number, line in lines:
        if not (match := _LINE.fullmatch(line)):
            unread.append(number)
            continue
        word, pos, gloss = _lemma(match[1]), _pos(match[2]), _GLOSS.match(match[3])
        translations = tuple(filter(None, map(_lemma, re.split("[,;]", _REMARK.sub("", match[4])))))
        forward.append(Sense(word, pos, gloss[1] if gloss else "", translations))
        backward.append(Sense(None, pos, gloss[1] if gloss else match[4].strip(), (word,)))
    if unread and forward:
        warn(
            f"{path}, line {unread[0]}: not `word {{pos}} :: translation`; "
            f"{len(unread):,} such lines are skipped."
        )

    def known(senses: list[Sense]) -> int:
        return len({t for sense in senses for t in sense.translations if t in target_lemmas})

    # The form does not say which way it goes, but the words do.
    return max(forward, backward, key=known)


def _from_json(
    path: StrPath, lines: Iterable[tuple[int, str]], languages: tuple[str, str]
) -> Iterator[Sense]:
    source, target = ({code, short_code(code)} for code in languages)
    for number, line in lines:
        try:
            yield from _senses_of(json.loads(line), source, target)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise InputError(
                f"{path}, line {number}: not a kaikki.org entry ({error}). Fetch the file again."
            ) from error


def _senses_of(entry: dict[str, Any], source: set[str], target: set[str]) -> Iterator[Sense]:
    language, senses = entry.get("lang_code"), entry.get("senses", [])
    if language in target:
        for sense in senses:
            # "Third person of recibir" describes a form, not a meaning.
            if "form_of" not in sense and (gloss := " ".join(sense.get("glosses", []))):
                yield Sense(None, _pos(entry["pos"]), gloss, (_lemma(entry["word"]),))
    elif language in source:
        # Translations hang on the entry, or on its senses in kaikki.org's processed files.
        by_gloss = defaultdict(list)
        for owner in [entry, *senses]:
            for item in owner.get("translations", []):
                if item.get("lang_code", item.get("code")) in target and "word" in item:
                    gloss = item.get("sense") or " ".join(owner.get("glosses", []))
                    by_gloss[gloss].append(_lemma(item["word"]))
        for gloss, words in by_gloss.items():
            yield Sense(_lemma(entry["word"]), _pos(entry["pos"]), gloss, tuple(words))
