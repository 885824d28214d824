"""Edits to a checkout's modes.xml and bidix, in the shapes that real pairs have."""

import os
import re
import shutil

import pytest
from lxml import etree
from support import BIN, assert_fails, needs, output_of, run

from lexsel_rbmt.apertium.checkout.modes_file import edited_modes
from lexsel_rbmt.errors import InputError

LOOK_UP = """\
      <program name="lt-proc -b">
        <file name="aaa-bbb.autobil.bin"/>
      </program>
"""
RULES = LOOK_UP.replace("lt-proc -b", "lrx-proc -m").replace("autobil", "autolex")
STAGE = LOOK_UP.replace("lt-proc -b", "lexsel-proc --extend").replace("aaa-bbb.autobil.bin", "m")
TRANSFER = """\
      <program name="apertium-transfer -b">
        <file name="rules.t1x"/>
        <file name="rules.bin"/>
      </program>
"""
OLD_STYLE = TRANSFER.replace(" -b", "").replace(
    'bin"/>\n', 'bin"/>\n        <file name="aaa-bbb.autobil.bin"/>\n'
)
MODES = """\
<?xml version="1.0" encoding="UTF-8"?>
<modes>
  <mode name="aaa-bbb-biltrans" install='no'>
    <pipeline><program name="lt-proc -b"><file name="aaa-bbb.autobil.bin" /></program></pipeline>
  </mode>

  <mode name="aaa-bbb" install="yes">
    <pipeline>
      <program name="lt-proc">
        <file name="aaa.automorf.bin"/>
      </program>
      <program name="cg-proc -1 -n">
        <file name="tagger.bin"/>
      </program>
<!-- año <program name="apertium-transfer -b"/> -->
%s      <program name="lt-proc $1">
        <file name="bbb.autogen.bin"/>
      </program>
    </pipeline>
  </mode>
</modes>
"""


def as_saved(text, is_windows):
    return (f"\ufeff{text}".replace("\n", "\r\n") if is_windows else text).encode()


@pytest.mark.parametrize("is_windows", [False, True])
@pytest.mark.parametrize(
    ("before", "replace_rules", "after"),
    [
        (LOOK_UP + RULES + TRANSFER, False, LOOK_UP + RULES + STAGE + TRANSFER),
        (LOOK_UP + RULES + TRANSFER, True, LOOK_UP + STAGE + TRANSFER),
        (LOOK_UP + TRANSFER, False, LOOK_UP + STAGE + TRANSFER),
        (OLD_STYLE, False, LOOK_UP + STAGE + TRANSFER),
        (LOOK_UP + STAGE + TRANSFER, False, LOOK_UP + STAGE + TRANSFER),
        (LOOK_UP + STAGE.replace('"m"', '"old"') + TRANSFER, False, LOOK_UP + STAGE + TRANSFER),
    ],
)
def test_only_the_slot_changes(tmp_path, before, replace_rules, after, is_windows):
    (path := tmp_path / "modes.xml").write_bytes(as_saved(MODES % before, is_windows))
    edited = edited_modes(
        path, "aaa-bbb", lambda mode: mode.stages_with("lexsel-proc --extend m", replace_rules)
    )
    assert edited == as_saved(MODES % after, is_windows)


def test_a_mode_on_one_line_stays_well_formed(tmp_path):
    (path := tmp_path / "modes.xml").write_text(MODES % TRANSFER, "utf-8")
    path.write_bytes(edited_modes(path, "aaa-bbb-biltrans", lambda mode: mode.stages_with("a b&c")))
    files = etree.parse(path).xpath("//mode[1]//file/@name")
    assert files == ["aaa-bbb.autobil.bin", "b&c"]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [("<modes><mode", "malformed XML"), ("<rules/>", "not <modes>"), ("<modes/>", "no mode 'a-b'")],
)
def test_a_faulty_modes_file(tmp_path, text, phrase):
    (tmp_path / "modes.xml").write_text(text)
    with pytest.raises(InputError, match=phrase):
        edited_modes(tmp_path / "modes.xml", "a-b", lambda mode: mode.stages)


class Checkout:
    """A copy of the toy pair, whose build drops weights."""

    def __init__(self, learned_pair, folder, slot):
        self.folder, self.bidix = folder, folder / "aaa-bbb.dix"
        shutil.copytree(learned_pair[0].folder, folder, ignore=shutil.ignore_patterns("modes"))
        (folder / "modes.xml").write_text(MODES % slot, "utf-8")
        self.make()
        # Exported rules look five words away, even past a full stop.
        lines = ["river boat.", "coin coin bank.", "money bank.", "coin net."]
        (folder / "text").write_text("\nx x x x x.\n".join(lines) + "\n")
        self.run("apertium", "-u", "-d", ".", "aaa-bbb", "text", "stock")

    def run(self, *command):
        return output_of(*command, cwd=self.folder)

    def lexsel(self, *command):
        return self.run("lexsel", *command, "-d", ".", "--pair", "aaa-bbb")

    def make(self):
        (self.folder / "plain.dix").write_bytes(re.sub(rb' w="\d+"', b"", self.bidix.read_bytes()))
        self.run("lt-comp", "lr", "plain.dix", "aaa-bbb.autobil.bin")
        self.run("apertium-gen-modes", "modes.xml")

    def changes(self):
        self.make()
        return re.findall(r"\w+ → \w+", self.lexsel("diff", "text", "--against", "stock"))


@needs("lt-comp", "lrx-comp", "cg-comp", "apertium-gen-modes")
@pytest.mark.parametrize(
    "slot", [LOOK_UP + RULES + TRANSFER, OLD_STYLE], ids=["rules", "old style"]
)
def test_both_routes(learned_pair, tmp_path, monkeypatch, slot):
    monkeypatch.setenv("PATH", str(BIN), prepend=os.pathsep)
    pair = Checkout(learned_pair, tmp_path / "pair", slot)
    pair.lexsel("mode", "--model", learned_pair[1], "--merge", "modes.xml")
    assert (pair.folder / "aaa-bbb.lexsel").read_bytes() == learned_pair[1].read_bytes()
    wanted = pair.changes()
    assert wanted == ["ship → ferry", "shore → lender", "shore → vault"]

    (pair.folder / "modes.xml").write_text(MODES % slot, "utf-8")
    pair.run("lexsel", "export", "m", "-d", ".", "-o", "learned.lrx")
    pair.lexsel("suggest", "--model", "m", "--merge", pair.bidix)
    assert pair.changes() == []
    merged = pair.bidix.read_bytes()
    assert ": 0 new translations" in pair.lexsel("suggest", "--model", "m", "--merge", pair.bidix)
    assert pair.bidix.read_bytes() == merged
    assert "<e " not in pair.lexsel("suggest", "--model", "m")
    pair.run("lrx-comp", "learned.lrx", "learned.bin")
    pair.lexsel("mode", "--merge", "modes.xml", "--rules", "learned.bin")
    assert pair.changes() == wanted


BIDIX = """\
<?xml version="1.0" encoding="UTF-8"?>
<dictionary>
  <alphabet/>
  <sdefs>
    <sdef n="n"   c="Noun"/>
    <!-- <sdef n="f"/> -->
  </sdefs>
  <section id="main" type="standard">
    <e><p><l>ship<s n="n"/></l>   <r>boat<s n="n"/></r></p></e>
  </section>

</dictionary>
"""


@needs("lt-comp", "lrx-comp", "cg-comp")
def test_a_bidix_gets_its_tags_and_its_side_and_keeps_its_bytes(learned_pair, tmp_path):
    pair, model = learned_pair
    (path := tmp_path / "b.dix").write_bytes(as_saved(BIDIX, True))
    command = ["lexsel", "suggest", *pair.flags, "--model", model, "--merge", path]
    output_of(*command)
    lines = iter(merged := path.read_bytes().splitlines(keepends=True))
    assert all(line in lines for line in as_saved(BIDIX, True).splitlines(keepends=True))
    assert all(line.endswith(b"\r\n") for line in merged)
    assert b'    <sdef n="f"/>\r\n' in merged
    output_of("lt-comp", "rl", path, tmp_path / "b.bin")
    found = output_of("lt-proc", "-b", tmp_path / "b.bin", stdin=b"^boat<n>$")
    assert found == "^boat<n>/ship<n>/ferry<n><f>$"

    path.write_text(BIDIX.replace("ship", "navío").replace("boat", "vaixell"), "utf-8")
    assert_fails(run(*command), 1, "not this pair's bidix")
