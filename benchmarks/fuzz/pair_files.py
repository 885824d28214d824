"""A pair's own files: modes, modes.xml and .lrx rules. Nothing in them is run."""

from pathlib import Path

from lexsel_rbmt.apertium.checkout.modes_file import edited_modes
from lexsel_rbmt.apertium.checkout.xml_source import XmlSource
from lexsel_rbmt.apertium.lrx import RuleFile
from lexsel_rbmt.apertium.modes import Mode, mode_text

from .reading import Reader, read_with_one_of, seeds_of

WORDS = rb"""| ' " \ # $1 $2 lt-proc -b -g -z -o lrx-proc lexsel-proc apertium-transfer <rule
<rules> </rules> <def-seqs> weight=" pweight=" nan 1e999 <!-- --> <!ENTITY &a; <?xml
encoding=" """.split()
WORDS += [b"\n", b"\\\n", b"<!-- Exported by lexsel -->"]


def _mode(path: Path) -> None:
    mode = Mode.read(path)
    mode.whole()
    mode.up_to_lookup()
    mode.up_to_slot()
    mode.rules()
    mode_text(mode.stages_with("lexsel-proc"))


def _rules(path: Path) -> None:
    path.write_bytes(RuleFile(path).with_block("", [], 1.0))
    RuleFile(path)


def _modes(path: Path) -> None:
    path.write_bytes(edited_modes(path, "a-b", lambda mode: mode.stages_with("lexsel-proc m")))
    assert b"lexsel-proc" in XmlSource(path, "modes").data


_READERS: list[Reader] = [_mode, _rules, _modes]
_TEXTS = [
    [
        "# Mode\nlt-proc -w 'a b¤.bin' | apertium-tagger -g $2 \"t.prob\" \\\n| lt-proc -b bi.bin "
        "| lrx-proc -m r.bin | apertium-transfer -b t.t1x t.bin | lt-proc $1 g.bin\n",
        "lt-proc a.bin | apertium-transfer t.t1x t.bin bi¤.bin\n",
    ],
    [
        """<?xml version="1.0"?><!DOCTYPE lrx [<!ENTITY a "bank">]><!-- own¤ --><lrx><def-seqs/>
<rules><rule weight="0.5"><match lemma="&a;"><select lemma="b"/></match></rule>
<rule pweight="1"><with-param v="2"/></rule></rules></lrx>""",
        "<rules><!-- Exported by lexsel --><rule>¤</rule></rules>",
    ],
    [
        """<modes><mode name="a-b"><pipeline>\n <program name="lt-proc"><file name="a¤"/></program>
 <program name="apertium-transfer">\n  <file name="t"/><file name="u"/><file name="b"/>
 </program><!-- c --></pipeline></mode></modes>"""
    ],
]


def seeds(folder: Path) -> list[bytes]:
    return seeds_of(_TEXTS)


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
