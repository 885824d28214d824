"""Lexical-selection rules as lrx-comp reads them: writing, merging and running.

For each unit, lrx-proc sums the weights of the matching rules by their <select> or <remove>, and
carries these out from the heaviest down, until one selects a candidate.
"""

import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

from lxml import etree
from lxml.builder import E

from lexsel_rbmt.apertium.lrx_patterns import Attributes, Operation
from lexsel_rbmt.apertium.markup import Element, add_line, comment, document
from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.errors import ApertiumError, InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines

# The first words of the comment that opens an exported block.
MARK = "Exported by lexsel"
_GAP = "lexsel-gap"
_DECLARATION = re.compile(r"\A\s*(<\?xml\s[^>]*>)?")


class LrxStep(NamedTuple):
    """A unit of a rule: any of `patterns`, at a distance from `first` to `last`. Left is below 0.

    The one at 0 is the ambiguous word. None stands for the start of the stream.
    """

    first: int
    last: int
    patterns: Sequence[Attributes | None]


class LrxRule(NamedTuple):
    """One rule: a sequence of patterns, and what to do to the word that it is about."""

    comment: str
    weight: float
    operation: Operation
    # From left to right. A step with a range of distances is alone on its side.
    steps: Sequence[LrxStep]


class Section(NamedTuple):
    """The rules for one word, under a comment."""

    comment: str
    rules: list[LrxRule]


class RuleFile:
    """A pair's own rules, which an exported block will follow. Without a path, there are none."""

    def __init__(self, path: StrPath | None = None, encoding: str | None = None) -> None:
        self._path = path
        self._root = root = etree.Element("lrx") if path is None else _parse(path, encoding)
        for block in list(root.iter("rules")):
            first = block[0] if len(block) else None
            if (
                first is not None
                and first.tag is etree.Comment
                and (first.text or "").strip().startswith(MARK)
            ):
                self._warn("its exported block is replaced, and edits inside that are not kept.")
                block.clear()
                if block is not root:
                    root.remove(block)
        # Earlier releases defined their gaps outside the exported block.
        for block in root.findall("def-seqs"):
            if all(each.get("n", "").startswith(_GAP) for each in block.iter("def-seq")):
                root.remove(block)
        # Any attribute may hold a lemma, by way of a macro's parameters.
        self.lemmas = {str(v) for element in root.iter("*") for v in element.attrib.values()}
        self.least_weight = min([1.0, *self._weights()])

    def with_block(self, header: str, sections: Iterable[Section], scale: float) -> bytes:
        """The whole file. The block comes last, as glob="star" would hold for all after it."""
        places = 2 - math.floor(math.log10(scale))
        gaps: set[tuple[int, int]] = set()
        block = E.rules(glob="star")
        add_line(block, comment(f"{MARK}{header}"))
        for section in sections:
            add_line(block, comment(section.comment), "\n\n")
            for rule in section.rules:
                weight = rule.weight * scale
                add_line(block, _rule(rule, f"{weight:.{places}f}", gaps))
                for gap in _gaps_of(rule):
                    add_line(block, _rule(rule, f"{-weight:.{places}f}", gaps, gap))
        own = self._root
        root = E.lrx(dict(own.attrib) if own.tag == "lrx" else {})
        if gaps:
            # Only within the block does one pattern match any word, known or not.
            block.insert(1, definitions := E("def-seqs"))
            definitions.tail, block[0].tail = block[0].tail, "\n"
            for least, most in sorted(gaps):
                for definition in _gap_definitions(least, most):
                    add_line(definitions, definition, "\n  ")
        for node in [*map(deepcopy, own if own.tag == "lrx" else [own]), block]:
            add_line(root, node)
        before = reversed(list(own.itersiblings(preceding=True)))
        return document(*before, root, *own.itersiblings()).encode()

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
        warn(f"{self._path}: {message}")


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


def _parse(path: StrPath, encoding: str | None) -> Element:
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


def _gaps_of(rule: LrxRule) -> dict[int, tuple[int, int]]:
    """By the number of each step that has a gap before it: the gap's fewest and most units."""
    sizes = {
        number: (step.first - previous.last - 1, step.last - previous.first - 1)
        for number, (previous, step) in enumerate(pairwise(rule.steps), 1)
    }
    return {number: size for number, size in sizes.items() if size[1]}


def _gap_name(least: int, most: int, has_stop: bool = False) -> str:
    return f"{_GAP}-{least}-to-{most}" + "-with-stop" * has_stop


def _gap_definitions(least: int, most: int) -> Iterator[Element]:
    """Define a gap of any units, and one that has the end of a sentence among them.

    lrx-comp's time is quadratic in the number of <repeat>s, so each is defined just once.
    """

    def any_units(fewest: int, at_most: int) -> list[Element]:
        return [E.repeat({"from": str(fewest), "upto": str(at_most)}, E.match())] * bool(at_most)

    yield E("def-seq", *any_units(least, most), n=_gap_name(least, most))
    # The stop is its first unit, or else is in a gap that is one shorter.
    for cut in reversed(range(most)):
        fewest, at_most = max(least - cut, 1), most - cut
        name = f"{_gap_name(least, most)}-less-{cut}"
        stop = E.match(tags="sent.*")
        yield E("def-seq", stop, *any_units(fewest - 1, at_most - 1), n=f"{name}-stop-first")
        ways = [E.seq(n=f"{name}-stop-first")]
        if at_most > 1:
            shorter = E.seq(n=f"{_gap_name(least, most)}-less-{cut + 1}")
            yield E("def-seq", E.match(), shorter, n=f"{name}-stop-later")
            ways.append(E.seq(n=f"{name}-stop-later"))
        yield E("def-seq", E("or", *ways), n=name if cut else _gap_name(least, most, True))


def _rule(
    rule: LrxRule, weight: str, gaps: set[tuple[int, int]], stop_before: int | None = None
) -> Element:
    """Adds to `gaps` the fewest and the most units of each gap that the rule has.

    No pattern can match any word but a full stop, and with a list of all other parts of speech
    lrx-comp needs over 20 GB. So a rule with a gap has a second one that takes its weight back.
    That needs the end of a sentence in the gap before the step numbered `stop_before`.
    """
    element, sizes = E.rule(weight=weight), _gaps_of(rule)
    note = rule.comment if stop_before is None else "but not across the end of a sentence"
    add_line(element, comment(note), " ")
    gaps.update(sizes.values())
    for number, step in enumerate(rule.steps):
        if number in sizes:
            add_line(element, E.seq(n=_gap_name(*sizes[number], number == stop_before)), "\n  ")
        matches = [E.begin() if pattern is None else E.match(pattern) for pattern in step.patterns]
        parent = add_line(element, E("or"), "\n  ") if len(matches) > 1 else element
        for match in matches:
            if not step.first:
                match.append(E(*rule.operation))
            add_line(parent, match, "\n  " if parent is element else "\n    ")
        if parent is not element:
            matches[-1].tail = "\n  "
    return element
