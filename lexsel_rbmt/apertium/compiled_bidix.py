"""The entries of a pair's compiled bidix, listed by lt-print or looked up by lt-proc."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from graphlib import TopologicalSorter

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.pipeline import analyse, run
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stream.units import ParsedUnit, Reading, escape, parse_reading, parse_unit

# Entries share beginnings and endings. Only a regular expression has this many of both at a state.
MAX_PATHS = 200
# Patterns for numbers and dates may spell out many times as many entries as the words have.
NUMBER_ENTRY = re.compile(r"[^<]*\d")
_SYMBOLS = {"@0@": "", "@_SPACE_@": " ", "@_TAB_@": "\t"}
Arcs = dict[int, list[tuple[int, str, str]]]


def read_bidix(mode: Mode) -> list[Entry]:
    """Regular expressions, such as those for numbers and addresses, are mostly left out."""
    text = run([["lt-print", "-H", mode.bidix()[-1]]], b"").decode(errors="replace")
    return list(_listed(text))


def read_words(mode: Mode) -> list[tuple[Reading, Reading]]:
    """Both sides of each entry that has tags on both, and is no number."""
    entries = (each for each in read_bidix(mode) if not NUMBER_ENTRY.match(each.left))
    sides = ((parse_reading(each.left), parse_reading(each.right)) for each in entries)
    return [(left, right) for left, right in sides if left.tags and right.tags]


def look_up(mode: Mode, sides: Iterable[str], bidix: str | None = None) -> list[ParsedUnit]:
    """Each left side and then its candidates, in the order of the pair's bidix or of another."""
    *command, own = mode.bidix()
    units = analyse([[*command, bidix or own]], [f"^{side}$".encode() for side in sorted(sides)])
    return [unit for unit in map(parse_unit, units) if len(unit.texts) > 1]


@lru_cache(1)
def _listed(text: str) -> list[Entry]:
    """This takes seconds, and one command may ask several times."""
    return [entry for section in text.split("\n--\n") for entry in _entries(section)]


def _entries(section: str) -> Iterator[Entry]:
    arcs: Arcs = defaultdict(list)
    finals = set()
    for line in section.split("\n"):
        fields = line.split("\t")
        if len(fields) >= 4:
            arcs[int(fields[0])].append((int(fields[1]), _text(fields[2]), _text(fields[3])))
        elif fields[0].isdigit():
            finals.add(int(fields[0]))
    plain = _plain_states(arcs, finals)
    pending = [(0, "", "")]
    while pending:
        state, left, right = pending.pop()
        if state in finals:
            yield Entry(left, right)
        pending += [(to, left + a, right + b) for to, a, b in arcs[state] if to in plain]


@cache
def _text(symbol: str) -> str:
    return escape(symbol) if len(symbol) == 1 else _SYMBOLS.get(symbol, symbol)


def _plain_states(arcs: Arcs, finals: set[int]) -> set[int]:
    """The states that lead to an entry's end, and lie in no loop and no regular expression."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = [(state, to) for state in arcs for to, _, _ in arcs[state]]
    if not pairs:
        return set()
    size = max(map(max, pairs)) + 1
    graph = coo_array(([1] * len(pairs), tuple(zip(*pairs, strict=True))), (size, size))
    parts = connected_components(graph, connection="strong")[1].tolist()
    loops = {state for state, to in pairs if parts[state] == parts[to]}
    onward = {s: [to for to, _, _ in arcs[s] if to not in loops] for s in range(size)}
    order = list(TopologicalSorter(onward).static_order())
    ways_out: dict[int, float] = {}
    for state in order:
        ways_out[state] = math.fsum(ways_out[to] for to in onward[state]) + (state in finals)
    ways_in = defaultdict(float, {0: 1.0})
    for state in reversed(order):
        for to in onward[state]:
            ways_in[to] += ways_in[state]
    return {s for s in order if 0 < min(ways_in[s], ways_out[s]) <= MAX_PATHS}
