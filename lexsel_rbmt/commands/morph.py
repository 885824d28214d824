"""Analyse words into roots and features, or generate words from them.

For example:
    echo 'Ndaguatái' | lexsel morph analyse grn
    echo 'guata[subject=p1sg, +neg]' | lexsel morph generate grn
"""

import argparse
import re
from collections.abc import Iterator
from functools import partial

from lexsel_rbmt.commands.flags import add_encoding_flag
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files.paths import STANDARD_INPUT
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.morphology.features import parse_features
from lexsel_rbmt.morphology.generation import Generator
from lexsel_rbmt.morphology.mapping import mapping_into
from lexsel_rbmt.morphology.morphology import Analysis, Morphology
from lexsel_rbmt.morphology.streams import TagFormat, analyse_stream, tokenise
from lexsel_rbmt.readers.live_stream import read_live
from lexsel_rbmt.stream.pipes import write_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=("analyse", "generate"))
    add("language", metavar="LANGUAGE", help="grn, spa, or a folder with a grammar")
    add("input", nargs="?", default=STANDARD_INPUT, metavar="IN", help="default: standard input")
    add("--lexicon", action="append", default=[], metavar="F", help="more roots: a .dix or a table")
    add("--roots", action="store_true", help="print each word and its likeliest root")
    add("--loose", action="store_true", help="allow wrong or missing accents, as --roots does")
    add("--format", choices=("text", "apertium"), default="text", help="default: text")
    add("-z", "--null-flush", action="store_true", help="the same as --format apertium")
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    as_stream = args.format == "apertium" or args.null_flush
    if args.roots and (as_stream or args.action == "generate"):
        raise UsageError("--roots is for analysing as text. Drop it.")
    morphology = Morphology(args.language, args.lexicon, args.encoding, args.loose or args.roots)
    if as_stream:
        tag_format = TagFormat(morphology)
        convert = (
            partial(analyse_stream, tag_format)
            if args.action == "analyse"
            else Generator(tag_format, mapping_into(args.language)).stream
        )
        for output in convert(read_live(args.input, args.encoding)):
            write_all(1, output)
        return
    if args.action == "generate":
        rows = partial(_generated, TagFormat(morphology))
    else:
        rows = partial(_roots if args.roots else _analysed, morphology)
    for number, line in enumerate(read_lines(args.input, args.encoding), 1):
        try:
            print("".join(rows(line)), end="")
        except ValueError as error:
            raise InputError(
                f"{args.input}, line {number}: {error}. Write `root[name=value, +name]`."
            ) from error


def _words(line: str) -> list[str]:
    return [token for token in tokenise(line) if any(map(str.isalnum, token))]


def _analysed(morphology: Morphology, line: str) -> Iterator[str]:
    for word in _words(line):
        analyses = "\t".join(map(str, morphology.analyse(word))) or f"*{word}"
        yield f"{word}\t{analyses}\n"


def _roots(morphology: Morphology, line: str) -> Iterator[str]:
    for word in _words(line):
        found = morphology.analyse(word)
        yield f"{word}\t{found[0].root if found else word}\n"


def _generated(tag_format: TagFormat, line: str) -> Iterator[str]:
    """A line may be one that `analyse` wrote, with the word in front."""
    fields = [field.strip() for field in line.split("\t") if field.strip()]
    for field in [f for f in fields if "[" in f or "<" in f] or fields[-1:]:
        root, rest = re.split(r"(?=[\[<])|$", field.removeprefix("?"), maxsplit=1)
        if rest.startswith("<"):
            analysis = tag_format.analysis(root + rest)
        else:
            analysis = Analysis(root.strip(), parse_features(rest) if rest else {}, field[0] == "?")
        words = tag_format.morphology.generate(*analysis) if analysis else []
        yield "\t".join([field, *(words or [f"#{root}"])]) + "\n"
