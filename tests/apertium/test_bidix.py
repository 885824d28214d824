"""Lookup against the real `lt-proc -b`, on generated dictionaries."""

import random

import pytest
from support import needs, output_of

from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.stream.scanner import map_units

WORDS = ["ab", "Ab", "AB", "abc", "b", "bé", "ca", "cabb"]
TAGS = [["n"], ["n", "pl"], ["n", "m"], ["n", "m", "pl"], ["v"]]
LIMITS = [""] * 12 + ['r="LR"', 'r="RL"', 'alt="x"', 'v="x"', 'vl="x"', 'vr="x"', 'i="yes"']


def tags(names):
    return "".join(f'<s n="{name}"/>' for name in names)


def dictionary(chance, weighted):
    def side():
        queue = "<g><b/>up</g>" if chance.random() < 0.1 else ""
        return chance.choice(WORDS) + queue + tags(chance.choice(TAGS))

    def entry():
        kind = chance.random()
        weight = f' w="{chance.uniform(0.1, 9):.4f}"' if weighted and kind > 0.3 else ""
        if kind < 0.1:
            body = f"<i>{chance.choice(WORDS)}</i><ig><b/>up</ig><i>{tags(['v'])}</i>"
        elif kind < 0.3:
            body = f'<p><l>{chance.choice(WORDS)}</l><r>{chance.choice(WORDS)}</r></p><par n="p"/>'
        else:
            body = f"<p><l>{side()}</l><r>{side()}</r></p>"
        return f"<e {chance.choice(LIMITS)}{weight}>{body}</e>\n"

    names = "".join(f'<sdef n="{name}"/>' for name in ["n", "v", "m", "pl", "sg"])
    paradigm = "".join(
        f"<e {limit}><p><l>{tags(left)}</l><r>{tags(right)}</r></p></e>"
        for limit, left, right in [("", "n", "nm"), ('r="RL"', "n", "n"), ("", ["n", "pl"], "n")]
    )
    sections = "".join(
        f'<section id="{name}" type="standard">{"".join(entry() for _ in range(size))}</section>'
        for name, size in [("main", 30), ("first", 8)]
    )
    return (
        f"<dictionary><alphabet/><sdefs>{names}</sdefs>"
        f'<pardefs><pardef n="p">{paradigm}</pardef></pardefs>{sections}</dictionary>'
    )


@needs("lt-comp")
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("way", ["lr", "rl"])
def test_lookup_agrees_with_lt_proc(tmp_path, way, weighted):
    stream = "".join(
        f"^{word}{queue}{''.join(f'<{tag}>' for tag in names)}$\n"
        for word in sorted({*WORDS, "aB", "ABC", "Ca", "BÉ", "B", "a"})
        for queue in ("", "# up")
        for names in [*TAGS, ["n", "sg"], ["n", "pl", "sg"], []]
    ).encode()
    for seed in range(25):
        (path := tmp_path / "d.dix").write_text(dictionary(random.Random(seed), weighted), "utf-8")
        output_of("lt-comp", way, path, tmp_path / "d.bin")
        theirs = output_of("lt-proc", "-b", tmp_path / "d.bin", stdin=stream)
        ours = b"".join(map_units(Bidix(path, reverse=way == "rl").look_up, [stream]))
        assert ours.decode().split("\n") == theirs.split("\n"), seed


def test_letters_that_only_a_metadix_parameter_gives(tmp_path):
    (tmp_path / "d").write_text(
        '<dictionary><pardefs><pardef n="a"><e><i><prm/><s n="n"/></i></e></pardef></pardefs>'
        '<section><e><p><l>ban</l><r>tan</r></p><par n="a" prm="k"/></e></section></dictionary>'
    )
    assert Bidix(tmp_path / "d").look_up(b"^bank<n>$") == b"^bank<n>/tank<n>$"
