"""Lexical-selection rules as lrx-comp reads them: writing, merging and running.

For each unit, lrx-proc sums the weights of the matching rules by their <select> or <remove>, and
carries these out from the heaviest down, until one selects a candidate.
"""

import math
import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from lxml import etree

from lexsel_rbmt.apertium import dix
from lexsel_rbmt.apertium.lrx_patterns import Operation, Pattern
from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import ApertiumError, InputError, LexselWarning
from lexsel_rbmt.files import StrPath

# The first words of the comment that opens an exported block.
MARK = "Exported by lexsel"
_GAP = "lexsel-gap"
_DECLARATION = re.compile(r"\A\s*(<\?xml\s[^>]*>)?")


class Step(NamedTuple):
    """A unit of a rule: any of `patterns`, at a distance from `first` to `last`. Left is below 0.

    The one at 0 is the ambiguous word. None stands for the start of the stream.
    """

    first: int
    last: int
    patterns: Sequence[Pattern | None]


class Rule(NamedTuple):
    comment: str
    weight: float
    operation: Operation
    # From left to right. A step with a range of distances is alone on its side.
    steps: Sequence[Step]


class Section(NamedTuple):
    comment: str
    rules: list[Rule]


class RuleFile:
    """A pair's own rules, which an exported block will follow. Without a path, there are none."""

    def __init__(self, path: StrPath | None = None, encoding: str | None = None) -> None:
        self._path = path
        self._root = root = etree.Element("lrx") if path is None else _parse(path, encoding)
        for block in list(root.iter("rules")):
            first = block[0] if len(block) else None
            if isinstance(first, etree._Comment) and (first.text or "").strip().startswith(MARK):
                self._warn("its exported block is replaced, and edits inside that are not kept.")
                block.clear()
                if block is not root:
                    root.remove(block)
        for block in root.findall("def-seqs"):
            if all(each.get("n", "").startswith(_GAP) for each in block.iter("def-seq")):
                root.remove(block)
        # Any attribute may hold a lemma, by way of a macro's parameters.
        self.lemmas = {str(v) for element in root.iter("*") for v in element.attrib.values()}
        self.least_weight = min([1.0, *self._weights()])

    def with_block(self, comment: str, sections: Iterable[Section], scale: float) -> bytes:
        """The whole file. The block comes last, as glob="star" would hold for all after it."""
        places = 2 - math.floor(math.log10(scale))
        gaps: dict[str, str] = {}
        block = ['<rules glob="star">', dix.comment(f"{MARK}{comment}")]
        for section in sections:
            block += ["", dix.comment(section.comment)]
            for rule in section.rules:
                block += _rule(rule, f"{rule.weight * scale:.{places}f}", gaps)
        root = self._root
        lines = ['<?xml version="1.0" encoding="UTF-8"?>']
        lines += map(_serialise, reversed(list(root.itersiblings(preceding=True))))
        lines.append(_tag("lrx", dict(root.attrib) if root.tag == "lrx" else {}, ">"))
        if gaps:
            lines += ["<def-seqs>", *sorted(gaps.values()), "</def-seqs>"]
        lines += [*map(_serialise, root if root.tag == "lrx" else [root]), *block]
        lines += ["</rules>", "</lrx>", *map(_serialise, root.itersiblings()), ""]
        return "\n".join(lines).encode()

    def _weights(self) -> Iterator[float]:
        """The positive weights, and any number that a macro may make a weight of."""
        rules = list(self._root.iter("rule"))
        if any("pweight" in rule.attrib for rule in rules):
            numbers = (_number(p.get("v", "")) for p in self._root.iter("with-param"))
            yield from (number for number in numbers if number > 0)
        weak = [rule for rule in rules if not _number(rule.get("weight", "1")) > 0]
        if weak:
            self._warn(
                f"the weight on line {weak[0].sourceline} is no number above 0 ({len(weak):,} "
                "such in all), so exported rules may overrule it. Raise it."
            )
        yield from (w for rule in rules if (w := _number(rule.get("weight", "1"))) > 0)

    def _warn(self, message: str) -> None:
        warnings.warn(f"{self._path}: {message}", LexselWarning, stacklevel=1)


def require_programs() -> None:
    for program in ("lrx-comp", "lrx-proc"):
        if not shutil.which(program):
            raise ApertiumError(f"cannot find {program}. Install apertium-lex-tools-dev.")


def compile_rules(rules: StrPath, binary: StrPath) -> None:
    run([["lrx-comp", os.path.abspath(rules), os.path.abspath(binary)]], b"")


def apply_rules(rules: bytes, stream: bytes) -> bytes:
    """The stream after lrx-proc, as a mode runs it."""
    with tempfile.TemporaryDirectory() as folder:
        source, binary = (os.path.join(folder, name) for name in ("rules.lrx", "rules.bin"))
        with open(source, "wb") as file:
            file.write(rules)
        compile_rules(source, binary)
        return run([["lrx-proc", "-m", "-z", binary]], stream)


def _parse(path: StrPath, encoding: str | None) -> etree._Element:
    text = "\n".join(read_lines(path, encoding))
    # The declaration names an encoding that the text has left. Its line stays, for the numbering.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = " ".join(str(error.msg).partition(", line ")[0].split())
        raise InputError(
            f"{path}, line {error.lineno or 1}: malformed XML: {cause}. "
            "Give the pair's .lrx source file, and mend it if need be."
        ) from error
    if root.tag not in ("lrx", "rules"):
        raise InputError(
            f"{path}, line {root.sourceline}: found <{root.tag}>, not <lrx> or <rules>. "
            "Give the .lrx file that the pair passes to lrx-comp."
        )
    return root


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _serialise(node: etree._Element) -> str:
    return str(etree.tostring(node, encoding="unicode", with_tail=False))


def _tag(name: str, attributes: Pattern, end: str = "/>") -> str:
    return f"<{name}{''.join(f' {key}={quoteattr(v)}' for key, v in attributes.items())}{end}"


def _rule(rule: Rule, weight: str, gaps: dict[str, str]) -> Iterator[str]:
    """Adds to `gaps` the sequences that the rule needs."""
    yield f'<rule weight="{weight}"> {dix.comment(rule.comment)}'
    previous = None
    for step in rule.steps:
        if previous is not None:
            least, most = step.first - previous.last - 1, step.last - previous.first - 1
            if least < most:
                # lrx-comp's time is quadratic in the number of <repeat>s, so each is defined once.
                name = f"{_GAP}-{least}-to-{most}"
                gaps[name] = (
                    f'  <def-seq n="{name}"><repeat from="{least}" upto="{most}">'
                    '<or><match/><match tags=""/></or></repeat></def-seq>'
                )
                yield f'  <seq n="{name}"/>'
            elif least:
                yield "  " + "<match/>" * least
        end = "/>" if step.first else f">{_tag(*rule.operation)}</match>"
        matches = ["<begin/>" if p is None else _tag("match", p, end) for p in step.patterns]
        if len(matches) > 1:
            matches = ["<or>", *(f"  {match}" for match in matches), "</or>"]
        yield from (f"  {match}" for match in matches)
        previous = step
    yield "</rule>"
