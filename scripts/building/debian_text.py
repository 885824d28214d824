"""Translated prose and dictionaries from Debian's packages, unpacked and not installed."""

import gzip
import json
import re
import subprocess
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from building.places import WORK
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import short_code
from lexsel_rbmt.readers.corpora.gettext import read_po
from lexsel_rbmt.readers.corpora.messages import interface_text

# One language's messages, by a key that every language shares.
Messages = dict[str, str]
# Shorter messages are mostly labels.
MIN_WORDS = 5
# Longer ones are several paragraphs, which align badly.
MAX_WORDS = 70
CAMPAIGNS = "data did dm dw ei httt l low nr sof sota sotbe thot trow tsg ttb utbs"
# What the packages call a language or a written standard, where that is not its short code.
_IN_MEDIAWIKI = {"hbs": "hr", "hbs_SR": "sr-el", "hbs_BS": "bs", "por_BR": "pt-br", "zlm": "ms"}
# Every catalogue has the English, and the Spanish ones are complete.
_IN_WESNOTH = {
    "eng": "es",
    "cat_valencia": "ca_ES@valencia",
    "hbs": "hr",
    "nob": "nb_NO",
    "por_BR": "pt_BR",
}
_WIKI_CHOICE = re.compile(r"\{\{(?:PLURAL|GENDER):[^|{}]*\|([^|{}]*)[^{}]*\}\}", re.IGNORECASE)
_WIKI_LINK = re.compile(r"\[\[[^][|]*\|([^][]*)\]\]|\[(?:http|\$|\{\{)\S* ([^][]*)\]")
_MARKUP = re.compile(r"[][{}<>|=$_*#\\/]|''|&\w+;")


def bitext(corpus: str, codes: tuple[str, str]) -> list[tuple[str, str]]:
    """The distinct messages that are translated into both languages."""
    english, ours, theirs = (_messages(corpus, code) for code in ("eng", *codes))

    def is_prose(key: str, text: str, code: str) -> bool:
        is_translated = code.startswith("eng") or text != english.get(key)
        fits = MIN_WORDS <= len(text.split()) <= MAX_WORDS
        return is_translated and fits and not _MARKUP.search(text)

    rows = {
        text: theirs[key]
        for key, text in ours.items()
        if is_prose(key, text, codes[0]) and is_prose(key, theirs.get(key, ""), codes[1])
    }
    return list(rows.items())


def freedict(name: str) -> Iterator[tuple[str, str]]:
    """Each headword of a dictionary such as `isl-eng`, with each of its first translations."""
    folder = _unpacked(f"dict-freedict-{name}") / "usr/share/dictd"
    entries = gzip.decompress((folder / f"freedict-{name}.dict.dz").read_bytes())
    for line in (folder / f"freedict-{name}.index").read_text("utf-8").splitlines():
        start, size = map(_base64, line.split("\t")[1:3])
        head, *rest = entries[start : start + size].decode().splitlines()
        # Past the first line, only numbered ones are translations. The others are glosses.
        senses = rest[:1] + [each for each in rest[1:] if re.match(r"\d+\. ", each)]
        for word in re.split("[,;]", re.sub(r"\d+\.|<.*?>|\(.*?\)", "", ",".join(senses))):
            if word.strip():
                yield re.split(" [/<(]", head)[0].strip(), word.strip()


def _base64(digits: str) -> int:
    """A number as dictd's index writes it."""
    alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
    return sum(alphabet.index(digit) * 64**power for power, digit in enumerate(digits[::-1]))


@cache
def _messages(corpus: str, code: str) -> Messages:
    return {key: " ".join(text.split()) for key, text in READERS[corpus](code)}


def _file_name(code: str, names: dict[str, str]) -> str:
    """A written standard that has no files of its own gets its language's."""
    language = code.partition("_")[0]
    return names.get(code) or names.get(language) or short_code(language)


def _mediawiki(code: str) -> Iterator[tuple[str, str]]:
    name = _file_name(code, _IN_MEDIAWIKI)
    for path in sorted(_unpacked("mediawiki").glob(f"**/i18n/**/{name}.json")):
        for key, text in json.loads(path.read_bytes()).items():
            if isinstance(text, str) and not key.startswith("api"):
                text = _WIKI_LINK.sub(r"\1\2", _WIKI_CHOICE.sub(r"\1", text))
                yield key, interface_text(text)


def _wesnoth(code: str) -> Iterator[tuple[str, str]]:
    name = _file_name(code, _IN_WESNOTH)
    for campaign in CAMPAIGNS.split():
        folder = _unpacked(f"wesnoth-1.16-{campaign}")
        for path in sorted(folder.glob(f"usr/share/games/wesnoth/*/locale/{name}/*/*.mo")):
            for entry in read_po(TextFile(path)):
                yield entry.context, list(entry.texts.values())[0 if code.startswith("eng") else -1]


def _unpacked(package: str) -> Path:
    folder = WORK / "debian" / package
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder.parent) as scratch:
            subprocess.run(["apt-get", "download", "-qq", package], cwd=scratch, check=True)
            (archive,) = Path(scratch).glob("*.deb")
            subprocess.run(["dpkg-deb", "--extract", archive, f"{scratch}/files"], check=True)
            Path(scratch, "files").rename(folder)
    return folder


READERS: dict[str, Callable[[str], Iterator[tuple[str, str]]]] = {
    "mediawiki": _mediawiki,
    "wesnoth": _wesnoth,
}
