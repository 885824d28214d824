import json

import pytest
from lxml import etree
from support import assert_fails, needs, output_of, run

from lexsel_rbmt.apertium import dix
from lexsel_rbmt.apertium.modes import find_mode

# eng-spa lacks "vivienda" for "house", and has "póliza" beside "política".
PAIRS = [
    ("The house is big --> <b> & so.", "La vivienda es grande --> <b> & así."),
    ("A small house.", "Una vivienda pequeña."),
    ("The house and the dog.", "La vivienda y el perro."),
    ("The policy is big.", "La política es grande."),
    ("A dog and a policy.", "Un perro y una política."),
    ("The small dog.", "El perro pequeño."),
]


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bitext")
    for name, lines in zip(("en", "es"), zip(*PAIRS * 20, strict=True), strict=True):
        (folder / name).write_text("\n".join(lines), "utf-8")
    sides = ["--source", folder / "en", "--target", folder / "es"]
    return ["lexsel", "suggest", "--pair", "eng-spa", "--work", folder / "work", *sides]


@needs("eng-spa")
def test_missing_and_unused_translations(command):
    found = json.loads(output_of(*command, "--json"))
    (missing,) = found["missing"]
    assert (missing["source"], missing["target"]) == ("house<n><sg>", "vivienda<n><f><sg>")
    assert (missing["count"], missing["occurrences"], missing["offered"]) == (
        60,
        60,
        ["casa<n>", "cámara<n>"],
    )
    assert tuple(missing["examples"][0]) in PAIRS[:3]
    unused = {each["source"]: each for each in found["unused"]}["policy<n>"]
    assert (unused["candidate"], unused["occurrences"]) == ("póliza<n>", 40)
    assert list(unused["used"]) == ["política<n>"]


@needs("eng-spa", "lt-comp")
def test_the_entries_compile_and_translate(command, tmp_path):
    output_of(*command, "-o", tmp_path / "new.dix")
    assert len(etree.parse(tmp_path / "new.dix").findall(".//e")) == 1
    output_of("lt-comp", "lr", tmp_path / "new.dix", tmp_path / "new.bin")
    looked_up = output_of("lt-proc", "-b", tmp_path / "new.bin", stdin=b"^house<n><pl>$")
    assert looked_up == "^house<n><pl>/vivienda<n><f><pl>$"
    assert_fails(run(*command[:-2]), 2, "--source and --target")


def test_entries():
    assert dix.NewEntry("take# part<vblex>", "R&D<n><m>").text(reverse=True) == (
        '<e r="RL"><p><l>R&amp;D<s n="n"/><s n="m"/></l>'
        '<r>take<g><b/>part</g><s n="vblex"/></r></p></e>'
    )


@needs("eng-spa")
def test_the_side_of_the_source():
    assert not dix.has_source_on_right(find_mode("eng-spa"))
    assert dix.has_source_on_right(find_mode("spa-eng"))
