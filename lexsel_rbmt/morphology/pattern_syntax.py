"""Parses plain regular expressions: letters, sets, groups, `|` and repeats, in Python's syntax."""

import re
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?P<skipped> \(\?\#(?:\\.|[^)\\])*\) )
    | (?P<open> \((?:\?:|\?P<[^>]*>|(?!\?)) )
    | (?P<mark> [|)] )
    | (?P<repeat> [*+?] | \{(?:[0-9]+|[0-9]*,[0-9]*)\} ) (?P<manner> [?+]? )
    | (?P<letter> \[\^?\]?(?:\\.|[^]\\])*\]
        | \\(?: x.. | u.{4} | U.{8} | N\{[^}]*\} | 0[0-7]{0,2} | [0-7]{3} | [^1-9AbBZz] )
        | [^(^$\\] )
    | .""",
    re.VERBOSE | re.DOTALL,
)
_SHORT_REPEATS = {"*": "0,", "+": "1,", "?": "0,1"}


class Choice(NamedTuple):
    """A group of alternatives, each of which is a sequence of terms."""

    branches: "list[list[Term]]"


class Repeat(NamedTuple):
    """A term that occurs from `least` to `most` times."""

    term: "Term"
    least: int
    # None for any number.
    most: int | None


# A string is an expression that matches one letter.
Term = str | Choice | Repeat


def parse_pattern(pattern: str) -> Choice:
    """Raises re.error for bad syntax, and ValueError for anything that is not plain."""
    # What passes here is well formed, so the loop below need not check it again.
    re.compile(pattern)
    open_groups = [Choice([[]])]
    for token in _TOKEN.finditer(pattern):
        terms = open_groups[-1].branches[-1]
        if token["open"]:
            terms.append(group := Choice([[]]))
            open_groups.append(group)
        elif token["mark"] == ")":
            open_groups.pop()
        elif token["mark"]:
            open_groups[-1].branches.append([])
        elif token["repeat"] and token["manner"] != "+":
            counts = _SHORT_REPEATS.get(token["repeat"], token["repeat"][1:-1]).split(",")
            terms[-1] = Repeat(
                terms[-1], int(counts[0] or 0), int(counts[-1]) if counts[-1] else None
            )
        elif token["letter"]:
            terms.append(token["letter"])
        elif not token["skipped"]:
            raise ValueError("only letters, sets, groups, `|` and repeats are allowed")
    return open_groups[0]
