from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexsel_rbmt.stream.scanner import BREAK, MAX_TOKEN_BYTES, Scanner, scan

SOUP = st.lists(
    st.sampled_from([*(bytes([c]) for c in b"^$/<>[]\\\0a \xff"), b"^a<n>$", b"aaaaaaa"]),
    max_size=60,
).map(b"".join)


def scanned(data, cuts=(), limit=MAX_TOKEN_BYTES):
    scanner = Scanner(limit)
    for start, end in pairwise([0, *sorted(cuts), len(data)]):
        scanner.feed(data[start:end])
    scanner.close()
    return scanner.take()


def by_automaton(data, limit):
    """The units and the breaks between them, found a byte at a time."""
    found, state, start, escaped = [], "blank", 0, False

    def finish(end, is_unit):
        nonlocal start
        if end - start > limit:
            found.append(BREAK)
        elif is_unit:
            found.append(data[start:end])
        start = end

    for index, byte in enumerate(data.decode("latin-1") + "\0"):
        in_unit = state in ("unit", "tag", "tag$")
        if byte == "\0":
            finish(index, in_unit)
            found.append(BREAK)
            state, start, escaped = "blank", index + 1, False
        elif escaped or byte == "\\":
            escaped = not escaped
        elif byte == "^" and state in ("blank", "unit", "tag$"):
            finish(index, in_unit)
            state = "unit"
        elif byte == "$" and state == "unit":
            finish(index + 1, True)
            state = "blank"
        elif in_unit:
            moves = {"<": "tag", ">": "unit", "$": "tag$"}
            state = moves.get(byte, state)
        else:
            state = {"[": "superblank", "]": "blank"}.get(byte, state)
    return merge_breaks(found)


def merge_breaks(units):
    units = [BREAK if unit == b"\0" else unit for unit in units]
    return [unit for unit, after in pairwise([*units, None]) if unit or after != BREAK]


@settings(max_examples=1500)
@given(SOUP, st.lists(st.integers(0, 120), max_size=8), st.sampled_from([6, 12, 1000]))
def test_any_bytes_scan_like_the_automaton_however_they_are_cut(data, cuts, limit):
    tokens = scanned(data, cuts, limit)
    assert bytes(tokens) == data
    assert merge_breaks(tokens.units) == by_automaton(data, limit)


@pytest.mark.parametrize(
    ("data", "units"),
    [
        (rb"\^a/b/c\$ ^a\/b<n>/x\$<n>$", [rb"^a\/b<n>/x\$<n>$"]),
        (rb'[<a href="^x/y/z$">\]^]^a$', [b"^a$"]),
        (b"[[t:b:1]]^a<n>$[[/]]", [b"^a<n>$"]),
        (b"322 ]\t^a$^$", [b"^a$", b"^$"]),
        (b"^its<PRP$>/su<PRP$>$ ^a<^x>$", [b"^its<PRP$>/su<PRP$>$", b"^a<^x>$"]),
        (b"^a<n ^b<n>$ ^c<n$ ^d$", [b"^a<n ^b<n>$", b"^c<n$ ", b"^d$"]),
        (b"^open\0[open\0^a$", [b"^open", b"\0", b"\0", b"^a$"]),
        (b"\\\0^a$", [b"\0", b"^a$"]),
    ],
)
def test_units_found(data, units):
    assert [unit for unit in scan(data).units if unit] == units


@pytest.mark.parametrize("opener", [b"^", b"[", b"^a<", b"", b"\\"])
@pytest.mark.parametrize("filler", [b"x", b"\\\\", b"/", b"<"])
def test_what_never_closes_is_passed_on_as_it_comes(opener, filler):
    scanner = Scanner()
    scanner.feed(opener)
    fed = len(opener)
    for _ in range(8):
        scanner.feed(filler * 50_000)
        fed += len(filler) * 50_000
        assert fed - len(bytes(scanner.tokens(0, scanner.spans.size))) <= 2 * MAX_TOKEN_BYTES


def test_a_huge_superblank_hides_units_to_its_end():
    data = b"[" + b"^a/b/c$ " * 100_000 + b"]^d$"
    assert [unit for unit in scan(data).units if unit] == [b"^d$"]
