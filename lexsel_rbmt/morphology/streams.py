"""Running text and analyses in the Apertium stream format."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lexsel_rbmt.morphology.features import Value
from lexsel_rbmt.morphology.morphology import Analysis, Morphology
from lexsel_rbmt.stream.units import escape, in_case_of, parse_reading

_LETTERS = r"(?:[^\W\d_][\u0300-\u036f]*)+"
# An apostrophe inside a word is a letter, and a hyphen joins a suffix to a name: ABC-pe.
_TOKEN = rf"{_LETTERS}(?:['’‘ʻ´`′-]{_LETTERS})*|\d+(?:[.,]\d+)*|[^\s\0\ufeff\udc80-\udcff]"
tokenise = re.compile(_TOKEN).findall
# In a stream, escaped characters and superblanks are not text.
_IN_STREAM = re.compile(rf"\\[^\0]|\[(?:[^][\\\0]|\\[^\0])*\]|({_TOKEN})")
# Text is held until a line end or a NUL, or until there is this much.
MAX_HELD_BYTES = 1 << 20
# Marks a reading whose root is a guess.
GUESS_TAG = "guess"
# Begins the tag in which `lookup` keeps the form of a word that has no translation.
FORM_TAG = "form:"


class TagFormat:
    """A language's analyses as Apertium readings: it writes features as tags, and reads them."""

    def __init__(self, morphology: Morphology) -> None:
        self.morphology = morphology
        plain = {atom: atom[0] if atom[1] is True else str(atom[1]) for atom in morphology.atoms}
        uses = Counter(plain.values())
        # A value that two features share needs its feature's name.
        self._tags = {
            atom: tag if uses[tag] == 1 or atom[0] == "pos" else f"{atom[0]}:{tag}"
            for atom, tag in plain.items()
        }
        self._atoms = {tag: atom for atom, tag in self._tags.items()}
        self.readings = lru_cache(200_000)(self._readings)

    def unit(self, token: str) -> str:
        """The token as lt-proc writes it: its surface form, and then each analysis."""
        return f"^{'/'.join([escape(token), *self.readings(token)])}$"

    def analysis(self, reading: str) -> Analysis | None:
        """The analysis that a reading stands for, or None if its tags are unknown or clash."""
        lemma, tags = parse_reading(reading)
        atoms = [self._atoms.get(tag) for tag in tags if tag != GUESS_TAG]
        features: dict[str, Value] = dict(atom for atom in atoms if atom)
        return Analysis(lemma, features, GUESS_TAG in tags) if len(features) == len(atoms) else None

    def _readings(self, token: str) -> list[str]:
        if not any(map(str.isalpha, token)):
            return [f"{escape(token)}<{sign_tag(token)}>"]
        return [
            escape(in_case_of(token, analysis.root))
            + "".join(f"<{self._tags[atom]}>" for atom in analysis.features.items())
            + (f"<{GUESS_TAG}>" if analysis.is_guess else "")
            for analysis in self.morphology.analyse(token)
        ] or [f"*{escape(token)}"]


def analyse_stream(tag_format: TagFormat, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Turns plain or deformatted text into units. Output up to a NUL is never held back."""

    def analysed(data: bytes) -> bytes:
        text = data.decode(errors="surrogateescape")
        text = _IN_STREAM.sub(
            lambda match: tag_format.unit(match[1]) if match[1] else match[0], text
        )
        return text.encode(errors="surrogateescape")

    held = b""
    for chunk in chunks:
        held += chunk
        end = held.rfind(b"\n") + 1
        # A line end may lie inside a superblank.
        end = 0 if held.rfind(b"[", 0, end) > held.rfind(b"]", 0, end) else end
        end = max(end, held.rfind(b"\0") + 1)
        if not end and len(held) > MAX_HELD_BYTES:
            end = held.rfind(b" ") + 1 or len(held)
        yield analysed(held[:end])
        held = held[end:]
    yield analysed(held)


def sign_tag(token: str) -> str:
    """The tag of a token that has no letter."""
    return "num" if token[0].isdigit() else "sent" if token in ".!?;:…。؟।" else "punct"
