"""Add WSD and sense-similarity features to the rules of a Hiero grammar.

For example:
    lexsel grammar rules.gz --model MODEL --sentence 'he goes to town every month'
    lexsel grammar rules.gz --source corpus.en --target corpus.es --links corpus.links -o new
"""

import argparse
import math
import unicodedata
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import (
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    given,
    labeller_options,
)
from lexsel_rbmt.corpora.hiero import Rule, read_rules
from lexsel_rbmt.errors import InputError, LexselWarning, UsageError
from lexsel_rbmt.files import as_text, check_writable, write_atomically
from lexsel_rbmt.scorers import similarity

if TYPE_CHECKING:
    from lexsel_rbmt.training.rules.similarity import Aligned

VARIANTS = [name.removeprefix("similarity-") for name in similarity.VARIANTS]
Features = Callable[[Rule], dict[str, float]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="in the format of Joshua and cdec")
    parser.add_argument("-o", "--output", metavar="OUT", help="may end in .gz (default: stdout)")
    add_encoding_flag(parser)
    add = parser.add_argument_group("P_wsd and Pty_wsd").add_argument
    add("--model", help="an open-vocabulary model, best trained with --phrases")
    add(
        "--sentence",
        type=as_text,
        metavar="TEXT",
        help="the source sentence, tokenised as the grammar is",
    )
    add("--costs", action="store_true", help="write their negative logarithms")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add = parser.add_argument_group("sense similarity").add_argument
    add("--source", nargs="+", metavar="F", help="bitext, tokenised as the grammar is")
    add("--target", nargs="+", metavar="F")
    add("--links", nargs="+", metavar="F", help="its alignments (default: align it)")
    add("--similarity", nargs="+", action="extend", choices=VARIANTS, help="default: alg2-cos")
    add("--exponents", nargs=3, type=number, metavar="L", help="Alg2's (default: 1 1 1)")
    add("--no-context", type=number, metavar="LOG", help="for rules with none (default: the worst)")


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _check(args: argparse.Namespace) -> None:
    wanted = [bool(args.model), args.sentence is not None, bool(args.source), bool(args.target)]
    if not any(wanted) or wanted[0] != wanted[1] or wanted[2] != wanted[3]:
        raise UsageError("give --model and --sentence, or --source and --target, or all four.")
    if args.model and not args.sentence.strip():
        raise UsageError("--sentence is empty. Give the tokenised source sentence.")
    for_model = [*labeller_options(args), *["costs"] * args.costs]
    for_bitext = list(given(args, "links", "similarity", "exponents", "no_context"))
    for flags, need in [(for_model, "model"), (for_bitext, "source")]:
        if flags and not getattr(args, need):
            raise UsageError(
                f"--{flags[0].replace('_', '-')} needs --{need}. Add it, or drop this."
            )


def run(args: argparse.Namespace) -> None:
    _check(args)
    if args.output:
        inputs = [args.model or "", *(args.source or ()), *(args.target or ()), *(args.links or ())]
        check_writable(args.output, inputs)
    lines = list(read_rules(args.grammar, args.encoding))
    rules = [line for line in lines if isinstance(line, Rule)]
    if not rules:
        raise InputError(f"{args.grammar}: no rules. Check the path.")
    makers = [
        make(args, rules)
        for make, wanted in [(_wsd, args.model), (_similarity, args.source)]
        if wanted
    ]
    written = (
        f"{line if isinstance(line, str) else line.written(_all(makers, line))}\n" for line in lines
    )
    if args.output:
        pieces = map(str.encode, written)
        write_atomically(args.output, _gzipped(pieces) if args.output.endswith(".gz") else pieces)
    else:
        for line in written:
            print(line, end="")


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(wbits=16 + zlib.MAX_WBITS)
    yield from map(packer.compress, pieces)
    yield packer.flush()


def _warn(message: str) -> None:
    warnings.warn(message, LexselWarning, stacklevel=2)


def _all(makers: list[Features], rule: Rule) -> dict[str, float]:
    return {name: value for make in makers for name, value in make(rule).items()}


def _wsd(args: argparse.Namespace, rules: list[Rule]) -> Features:
    from lexsel_rbmt.training.labeller import Labeller
    from lexsel_rbmt.training.rules.match_wsd import wsd_features

    labeller = Labeller(args.model, **labeller_options(args))
    tokens = unicodedata.normalize("NFC", args.sentence).split()
    proposals, possible = labeller.proposals(tokens), {None, *tokens}
    fitting = [rule for rule in rules if possible.issuperset(rule.source)]
    if not any(any(rule.source) for rule in fitting):
        _warn("no rule fits the sentence. Give it the grammar's tokenisation and case.")
    forms = labeller.target_forms(word for rule in fitting for word in rule.target if word)
    return lambda rule: wsd_features(
        rule, tokens * possible.issuperset(rule.source), proposals, forms, args.costs
    )


def _similarity(args: argparse.Namespace, rules: list[Rule]) -> Features:
    from lexsel_rbmt.training.fitting.similarity import FLOOR
    from lexsel_rbmt.training.rules.similarity import MAX_SENTENCE_WORDS, RuleContexts

    contexts = RuleContexts((rule.sides for rule in rules), _aligned(args))
    if not contexts.used:
        raise InputError(f"{(args.links or args.source)[0]}: no pair has links. Check the files.")
    if contexts.skipped:
        _warn(
            f"skipped {contexts.skipped:,} pairs that have no links, or more than "
            f"{MAX_SENTENCE_WORDS:,} words."
        )
    tables = {}
    for variant in dict.fromkeys(args.similarity or ["alg2-cos"]):
        logs = contexts.log_similarities(variant, args.exponents or [1, 1, 1])
        known = [value for value in logs.values() if value is not None]
        if len(known) < len(logs) / 2:
            _warn(
                f"{len(logs) - len(known):,} of {len(logs):,} rules have no context for {variant}. "
                "Give the bitext that the grammar came from, with its sides, tokens and case."
            )
        # The IBM function has no fixed scale, so any one number would beat some real values.
        absent = min([math.log(FLOOR), *known]) if args.no_context is None else args.no_context
        name = f"LogSim_{variant.replace('-', '_')}"
        tables[name] = {sides: absent if value is None else value for sides, value in logs.items()}
    return lambda rule: {name: table[rule.sides] for name, table in tables.items()}


def _aligned(args: argparse.Namespace) -> "Iterator[Aligned]":
    from lexsel_rbmt.corpora.bitext import read_parallel
    from lexsel_rbmt.corpora.links import with_links
    from lexsel_rbmt.training.alignment import Aligner

    pairs = read_parallel(args.source, args.target, args.encoding)
    if args.links:
        for source, target, links in with_links(pairs, args.links, args.encoding):
            yield source.split(), target.split(), links
        return
    tokenised = [(source.split(), target.split()) for source, target in pairs]
    for (words, translation), found in zip(tokenised, Aligner().train(tokenised), strict=True):
        yield words, translation, [(s, t) for t, s in enumerate(found.tolist()) if s >= 0]
