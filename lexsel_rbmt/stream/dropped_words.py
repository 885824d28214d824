"""Takes away the space that a dropped word leaves, as in `apagó  la luz` or `la televisión .`.

The stage cannot do that itself, since transfer may yet move the words and run two together. So with
`--notes` it leaves marks, and `lexsel-proc --read-notes` tidies the sentences that have them.

A mark must not change what transfer does. It cannot go on the word, since transfer rules test for
the empty translation. It cannot go on a single space between two words, since a rule that discards
such a space keeps one with a mark. So it is a superblank at the start of some other blank.
"""

import re

from lexsel_rbmt.stream.scanner import Tokens

# A character for private use. It is no letter, so in a user's text it stands outside any unit.
MARK = "\ue5e1"
# This goes somewhere in a sentence in which a word is dropped, mostly before its full stop.
IN_SENTENCE = f"[{MARK}]".encode()
# This goes after a dropped word that has no space after it: `off` in `turn the TV off.`
TRIM_BEFORE = f"[{MARK}1]".encode()
# This goes before one that has no space before it: `Se` in `"Se fue"`.
TRIM_AFTER = f"[{MARK}2]".encode()

_MARKS = re.compile(b"|".join(map(re.escape, [IN_SENTENCE, TRIM_BEFORE, TRIM_AFTER])))
# Spaces within a superblank, or after a backslash, are the user's own.
_SPARE_SPACES = re.compile(rb"(\[(?:[^\]\\]|\\.)*\]|\\.)|(?<= ) +", re.DOTALL)


def close_gaps(sentence: Tokens) -> None:
    """If a word of the sentence was dropped, take out the marks and the spaces that it left."""
    blanks, units = sentence.blanks, sentence.units
    if not any(map(_MARKS.search, blanks)):
        return
    for place, blank in enumerate(blanks):
        if blank == b" ":
            continue
        tidy = _SPARE_SPACES.sub(rb"\1", _MARKS.sub(b"", blank))
        # Transfer may have moved a mark between two words, and those must stay apart.
        is_needed = tidy == b" " and place > 0 and all(map(_is_word, units[place - 1 : place + 1]))
        if TRIM_BEFORE in blank and not is_needed:
            tidy = tidy.removeprefix(b" ")
        if TRIM_AFTER in blank and not is_needed:
            tidy = tidy.removesuffix(b" ")
        blanks[place] = tidy


def _is_word(unit: bytes) -> bool:
    return any(map(str.isalnum, unit.decode(errors="replace").partition("<")[0]))
