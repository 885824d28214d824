"""Write a model as weighted rules for lrx-comp and lrx-proc, so that a pair needs no Python.

For example:
    lexsel export eng-spa.lexsel -o rules.lrx
    lexsel export eng-spa.lexsel -o rules.lrx --merge apertium-eng-spa.eng-spa.lrx
    lexsel export eng-spa.lexsel -o rules.lrx --gold gold.src gold.ref
"""

import argparse
import json
from typing import Any

from lexsel_rbmt.commands.flags import add_encoding_flag, add_extend_flag, add_pair_flags, given
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.error_rate import GoldSet
from lexsel_rbmt.files.writing import check_writable, write_atomically
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.selector import Selector

MAX_CONTEXTS = 20_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", nargs="?", help="a file or a built-in's name (default: eng-spa)")
    add("-o", "--output", metavar="RULES.lrx", required=True)
    add(
        "--max-contexts",
        type=int,
        default=MAX_CONTEXTS,
        metavar="N",
        help=f"keep the N contexts that matter most; 0 leaves defaults (default: {MAX_CONTEXTS})",
    )
    add("--merge", metavar="OWN.lrx", help="put these rules in the file too, and let them win")
    add("--gold", nargs=2, metavar=("SRC", "REF"), help="score the rules and the model on these")
    add_extend_flag(parser)
    add_pair_flags(parser, required=False)
    add_encoding_flag(parser)
    add("--json", action="store_true", help="print one object")


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.apertium.lrx import RuleFile, apply_rules, require_programs
    from lexsel_rbmt.apertium.pair.stage_choice import named_model
    from lexsel_rbmt.export.rules.exporter import export_rules, left_out

    if args.max_contexts < 0:
        raise UsageError(f"--max-contexts must be at least 0, not {args.max_contexts}.")
    decoder = Decoder(named_model(args.model), extend=not args.no_extend)
    check_writable(args.output, filter(None, [decoder.model.path, args.merge, *(args.gold or ())]))
    own = RuleFile(args.merge, args.encoding)
    gold = None
    if args.gold:
        require_programs()
        gold = GoldSet(*(StreamFile.read(path, args.encoding) for path in args.gold))

    export = export_rules(decoder, args.max_contexts, own, **given(args, "pair", "directory"))
    write_atomically(args.output, [export.text])
    figures: dict[str, Any] = {
        key: getattr(export, key)
        for key in ("words", "rules", "contexts", "learned", "phrases", "terms")
    }
    lines = [
        f"Wrote {args.output}: {export.rules:,} rules for {export.words:,} words, "
        f"with {export.contexts:,} contexts"
    ]
    if export.learned:
        lines.append("`lexsel suggest --model` writes the entries that they choose among.")
    if export.phrases or export.terms:
        lines.append(left_out(export.phrases, export.terms))
    if gold:
        output = StreamFile("lrx-proc's output", apply_rules(export.text, gold.source.data))
        results = {
            "rules": gold.judge_output(output),
            "model": gold.judge_selector(Selector(decoder.model)),
            "first_candidate": gold.judge_output(gold.source),
        }
        figures["scored"] = len(results["rules"].wrong)
        figures["ler"] = {name: result.ler for name, result in results.items()}
        lines.append(f"LER on {figures['scored']:,} units, with 95% intervals:")
        for name, result in results.items():
            low, high = result.interval()
            title = name.replace("_", " ")
            lines.append(f"  {title:<16}{result.ler:6.2f}%  ({low:.2f} to {high:.2f})")
    print(json.dumps(figures) if args.json else "\n".join(lines))
