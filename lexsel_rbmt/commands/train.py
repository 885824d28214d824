"""Train a model from bitext, from text in one language, from lexicons, or from a gold set.

For example:
    lexsel train --pair eng-spa --source corpus.en --target corpus.es -o eng-spa.lexsel
    lexsel train --from eng-spa --bitext messages.po -o mine.lexsel
    lexsel train --from eng-spa --source-text documents.en -o mine.lexsel
    lexsel train --pair eng-spa --target news.es -o eng-spa.lexsel
    lexsel train --pair mkd-eng --extend --lexicon words.tsv -o mkd-eng.lexsel
    lexsel train --open-vocabulary --source web.imp --target rv.imp -o bible.lexsel
    lexsel train --biltrans gold.src --ref gold.ref -o eng-spa.lexsel
"""

import argparse
import gc

from lexsel_rbmt.commands.common import adder
from lexsel_rbmt.commands.flags import (
    add_bitext_flags,
    add_encoding_flag,
    add_force_flag,
    add_pair_flags,
    add_work_flags,
    given,
)
from lexsel_rbmt.training.settings import METHODS, USUAL_JUDGE, Settings
from lexsel_rbmt.training.summary import summary_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="MODEL", help="the model file to write")
    add("--from", dest="from_", metavar="MODEL", help="adapt this model, a file or a built-in one")
    add_pair_flags(parser, required=False)
    add_bitext_flags(parser)
    for flag, text in [
        ("--source-text", "source-language text that has no translation"),
        ("--target-text", "more target-language text"),
        ("--documents", "for each target file: a document id per line, or - for none"),
        ("--wiktionary", "Wiktionary extracts, as text or JSON Lines"),
        ("--corrections", "your own examples or glossary, which outrank the corpus"),
    ]:
        add(flag, nargs="+", action="extend", metavar="F", help=text)
    add(
        "--wordnet",
        nargs="+",
        metavar="F",
        help="WordNet's folder, then the target's tab file and the source's, or - for English",
    )
    add(
        "--lexicon",
        action="append",
        metavar="F",
        help="word pairs, which translate unknown words and vouch for learned ones; "
        "with --analysers, more roots",
    )
    add(
        "--no-back-translation",
        dest="back_translation",
        action="store_false",
        help="without --source: do not translate the target text with the reverse pair",
    )
    add("--target-pair", metavar="PAIR", help="analyses the target (default: the reverse mode)")
    add(
        "--standard",
        metavar="NAME",
        help="learn the words of this written standard, such as US or 419 (default: the mode's)",
    )
    add("--biltrans", metavar="SRC", help="a stream as `lt-proc -b` writes it")
    add("--ref", metavar="REF", help="the same stream without the wrong candidates")
    add("--extend", action="store_true", help="also learn translations that the dictionary lacks")
    add(
        "--encoder",
        nargs="+",
        action="extend",
        metavar="NAME_OR_FOLDER",
        help="a pretrained encoder, and perhaps a multilingual one; needs lexsel[encoder]",
    )
    add(
        "--judge",
        nargs="?",
        const=True,
        metavar="NAME_OR_FOLDER",
        help=f"have a multilingual encoder check each change (default: {USUAL_JUDGE}); "
        "needs lexsel[encoder], in training only",
    )
    add_encoding_flag(parser)
    add_force_flag(
        parser,
        "write the model even if the text looks swapped, out of step or in another language, "
        "or the model is worse than none",
    )
    add("--work", metavar="DIR", help="keep analysed text in DIR, and use what is there")
    add_work_flags(parser)
    add("--scheduler", metavar="ADDRESS", help="do the work on this Dask scheduler's workers")

    add = adder(parser.add_argument_group("without Apertium"))
    add("--analysers", nargs=2, metavar=("SRC", "TGT"), help="grammars, in place of --pair")
    add("--dictionary", metavar="F", help="offers the candidates, and adds its roots")

    add = adder(parser.add_argument_group("without a dictionary"))
    add("--open-vocabulary", action="store_true", help="take candidates from word alignments")
    add("--links", nargs="+", action="extend", metavar="F", help="alignments, in Pharaoh format")
    add(
        "--stem", nargs=2, metavar=("SRC", "TGT"), help="without --pair: Snowball stemmers, or none"
    )
    add("--phrases", action="store_true", help="also classify two-word phrases, for `grammar`")

    add = adder(parser.add_argument_group("the model"))
    add("--method", choices=METHODS, help=f"the model's default (default: {Settings.method})")
    add("--scorers", metavar="A,B", help="fit and store just these (default: try all that can be)")
    add("--hmm-order", type=int, choices=(1, 2), help="of the MEMM's back-off (default: 2)")
    add("--beam", type=int, metavar="N", help=f"beam width (default: {Settings.beam})")
    add("--seed", type=int, metavar="N", help="picks the held-out lines (default: 1)")

    add = adder(parser.add_argument_group("which words get classifiers"))
    add("--min-count", type=int, metavar="N", help="those with N examples or more (default: 5)")
    add("--top", type=int, metavar="N", help="the N with the most examples")
    add("--words", metavar="F", help="those listed in F, one a line: `party` or `party<n>`")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.training.plan import OPTIONS
    from lexsel_rbmt.training.trainer import train

    # Training keeps many small objects, and the collector would spend 5% of the time on them.
    gc.set_threshold(100_000)
    summary = train(args.output, **given(args, "jobs", "scheduler", "quiet", *OPTIONS))
    print("\n".join(summary_lines(summary)))
    print(f"Wrote {args.output}")
