"""The stage: its output is its input minus rejected candidates, however the reads are cut."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from zlib import crc32

from lexsel_rbmt import Selector
from lexsel_rbmt.stream.scanner import MAX_TOKEN_BYTES, scan
from lexsel_rbmt.stream.units import MAX_CANDIDATES

from .toy import STORED, TOY_SCORERS, TOY_STREAM, grown, repeated, stored_stream, toy_model

WORDS = [b"<sent>", b"<n>", b"$ ^", b"[[", b"]]", b"\\", b"\0", b"# ", b"/@", b"^a/b/c$", b"><"]
WORDS += [rb"\{", rb"\}", b"`", b"[<code>]", b"[[c:Aa/aa]]"]
_PARTY = b"^party<n><sg>/fiesta<n><f><sg>/partido<n><m><sg>$"


def seeds(folder: Path) -> list[bytes]:
    _selectors(folder)
    texts = [
        TOY_STREAM,
        b"^The<det>/El<det>$ " + _PARTY + b"^.<sent>/.<sent>$[\n]\0[/NONCE:x]\0",
        rb"[<a href='^a/b/c$'>][[t:b:1]]^a\/b<5/6>/x\$<n>//<v>$ \^ ] ^$ ^*x/*x$ ^a<n$ ^b/c/d",
        b"^3<num>/3<num><card>/3<num><ord>/go# up<v>$^a/\xff/\xc3\xb1$^a/b<$>/c<^>$",
        b"^the<det><def><sp>/el<det><def><GD><ND>$"
        b" \\{^*mob/*mob$ ^*Mob/*Mob$ ^area<n>/\xc3\xa1rea<n>$",
        b"^a/" + repeated(b"x", 16) + b"/b$" + _PARTY,
        b"[" + repeated(b"^a/b/c$\\]", 13) + b"]" + _PARTY,
        b"^a" + repeated(b"/b<n>", 8) + b"$" + repeated(b"^a/b$", 8) + _PARTY,
    ]
    own = [b"\4" + stored_stream("v2-phrases"), b"\5" + stored_stream("v2-terms")]
    own.append(b"\6" + stored_stream("v2-adapted"))
    own.append(b"\7" + stored_stream("v3"))
    own.append(b"\10" + stored_stream("v3-lexicon"))
    return [bytes([number]) + text for text in texts for number in range(4)] + own


def check(data: bytes, folder: Path) -> None:
    which = data[0] % 9 if data else 0
    selector = _selectors(folder)[which]
    stream = grown(data[1:], MAX_TOKEN_BYTES + 8)
    # Long inputs are slow, so few are let through.
    if which or crc32(data) % 8:
        stream = grown(data[1:], 1400 if stream.count(b"$") < 100 else 100)
    output = selector.select(stream)
    if which in (5, 7, 8):
        # A term may join units, and then just the NULs can be counted.
        assert output.count(b"\0") == stream.count(b"\0"), output
    elif which >= 3:
        # Learned translations are new text, so only the number of units can be checked.
        assert len(scan(output).units) == len(scan(stream).units), output
    else:
        _check_narrowed(stream, output, may_stay=which == 2)

    cuts = random.Random(crc32(data)).choices(range(len(stream) + 1), k=len(data) % 12 + 1)
    reads = [stream[start:end] for start, end in pairwise([0, *sorted(cuts), len(stream)])]
    assert b"".join(selector.select_stream(reads)) == output, f"reads cut at {cuts} differ"


def _check_narrowed(stream: bytes, output: bytes, may_stay: bool) -> None:
    position = 0
    for piece, choices in _pieces(stream):
        allowed = choices if choices and not may_stay else [piece, *choices]
        kept = next((text for text in allowed if output.startswith(text, position)), None)
        assert kept is not None, f"{piece[:200]!r} became {output[position : position + 200]!r}"
        position += len(kept)
    assert position == len(output), "bytes were added"


@cache
def _selectors(folder: Path) -> list[Selector]:
    return [
        Selector(),
        Selector(toy_model(folder), scorers=TOY_SCORERS),
        Selector(min_confidence=0.6),
        Selector(extend=True),
        Selector(STORED / "v2-phrases.lexsel", extend=True),
        Selector(STORED / "v2-terms.lexsel", join_terms=True),
        Selector(STORED / "v2-adapted.lexsel", extend=True),
        Selector(STORED / "v3.lexsel", join_terms=True, notes=True),
        Selector(STORED / "v3-lexicon.lexsel", join_terms=True, notes=True),
    ]


def _pieces(stream: bytes) -> Iterator[tuple[bytes, list[bytes]]]:
    """Blanks and units, each with what it may be narrowed to. Shares no code with the scanner."""
    text = stream.decode("latin-1")
    start, state, slashes, sound, escaped = 0, "blank", list[int](), True, False
    for index, character in enumerate(text):
        if character == "\0":
            state, escaped = "blank", False
        elif escaped or character == "\\":
            escaped = not escaped
        elif state == "superblank":
            state = "blank" if character == "]" else state
        elif character == "^" and state != "tag":
            yield stream[start:index], []
            start, state, slashes, sound = index, "unit", [], True
        elif state == "blank":
            state = "superblank" if character == "[" else state
        elif character == "<":
            state, sound = "tag", sound and state == "unit"
        elif state != "unit":
            state = {">": "unit", "$": "tag with a dollar"}.get(character, state)
        elif character == "/":
            slashes.append(index - start)
        elif character == "$":
            unit = stream[start : index + 1]
            yield unit, _narrowed(unit, slashes) if sound else []
            start, state = index + 1, "blank"
    yield stream[start:], []


def _narrowed(unit: bytes, slashes: list[int]) -> list[bytes]:
    is_text = unit.decode(errors="replace").encode() == unit
    if not is_text or len(unit) > MAX_TOKEN_BYTES or len(slashes) > MAX_CANDIDATES:
        return []
    # After a surface form, the analysis stays too.
    first, second = [*(unit[a + 1 : b] for a, b in pairwise([0, *slashes])), b"", b""][:2]
    is_bare = first and b"<" not in first.replace(b"\\<", b"") and not first.startswith(b"*")
    if (is_bare or first == b"*") and (b"<" in second or second == b"*" + first):
        slashes = slashes[1:]
    return [unit[: slashes[0]] + unit[a:b] + b"$" for a, b in pairwise([*slashes, len(unit) - 1])]
