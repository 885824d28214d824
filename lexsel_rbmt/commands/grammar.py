"""Add WSD and sense-similarity features to the rules of a Hiero grammar.

For example:
    lexsel grammar rules.gz --model MODEL --sentence 'he goes to town every month'
    lexsel grammar rules.gz --source corpus.en --target corpus.es --links corpus.links -o new
"""

import argparse
import unicodedata
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import (
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    labeller_options,
)
from lexsel_rbmt.corpora.hiero import Rule, read_rules
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files import check_writable, write_atomically

if TYPE_CHECKING:
    from lexsel_rbmt.training.rules.similarity import Aligned

VARIANTS = ("alg1-ibm", "alg1-cos", "alg2-ibm", "alg2-cos")
Features = Callable[[Rule], dict[str, float]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR", help="in the format of Joshua and cdec")
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    add_encoding_flag(parser)
    add = parser.add_argument_group("P_wsd and Pty_wsd").add_argument
    add("--model", help="an open-vocabulary model, best trained with --phrases")
    add("--sentence", metavar="TEXT", help="the source sentence, tokenised as the grammar is")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add = parser.add_argument_group("sense similarity").add_argument
    add("--source", nargs="+", metavar="F", help="bitext, tokenised as the grammar is")
    add("--target", nargs="+", metavar="F")
    add("--links", nargs="+", metavar="F", help="its alignments (default: align it)")
    add("--similarity", nargs="+", choices=VARIANTS, default=["alg2-cos"], help="default: alg2-cos")
    add("--exponents", nargs=3, type=float, default=[1, 1, 1], metavar="L", help="Alg2's")
    add("--no-context", type=float, default=-5, metavar="LOG", help="for rules with none (-5)")


def run(args: argparse.Namespace) -> None:
    wanted = [bool(args.model), args.sentence is not None, bool(args.source), bool(args.target)]
    if not any(wanted) or wanted[0] != wanted[1] or wanted[2] != wanted[3]:
        raise UsageError("give --model and --sentence, or --source and --target, or all four.")
    if args.output:
        inputs = [args.model or "", *(args.source or ()), *(args.target or ()), *(args.links or ())]
        check_writable(args.output, inputs)
    lines = list(read_rules(args.grammar, args.encoding))
    rules = [line for line in lines if isinstance(line, Rule)]
    if not rules:
        raise InputError(f"{args.grammar}: no rules. Check the path.")
    makers = [
        make(args, rules)
        for make, given in [(_wsd, args.model), (_similarity, args.source)]
        if given
    ]
    written = (
        f"{line if isinstance(line, str) else line.written(_all(makers, line))}\n" for line in lines
    )
    if args.output:
        write_atomically(args.output, map(str.encode, written))
    else:
        for line in written:
            print(line, end="")


def _all(makers: list[Features], rule: Rule) -> dict[str, float]:
    return {name: value for make in makers for name, value in make(rule).items()}


def _wsd(args: argparse.Namespace, rules: list[Rule]) -> Features:
    from lexsel_rbmt.training.labeller import Labeller
    from lexsel_rbmt.training.rules.match_wsd import wsd_features

    labeller = Labeller(args.model, **labeller_options(args))
    tokens = unicodedata.normalize("NFC", args.sentence).split()
    proposals, possible = labeller.proposals(tokens), {None, *tokens}
    fitting = [rule for rule in rules if possible.issuperset(rule.source)]
    forms = labeller.target_forms(word for rule in fitting for word in rule.target if word)
    return lambda rule: wsd_features(
        rule, tokens * possible.issuperset(rule.source), proposals, forms
    )


def _similarity(args: argparse.Namespace, rules: list[Rule]) -> Features:
    from lexsel_rbmt.training.rules.similarity import RuleContexts

    contexts = RuleContexts(((rule.source, rule.target) for rule in rules), _aligned(args))
    tables = {name: contexts.log_similarities(name, args.exponents) for name in args.similarity}

    def features(rule: Rule) -> dict[str, float]:
        values = {name: table[rule.source, rule.target] for name, table in tables.items()}
        return {
            f"LogSim_{name.replace('-', '_')}": args.no_context if value is None else value
            for name, value in values.items()
        }

    return features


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
