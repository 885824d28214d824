"""The entry point of lexsel-proc, the pipeline stage."""

import argparse
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import run_reporting
from lexsel_rbmt.commands.flags import selection_options, stage_parser
from lexsel_rbmt.errors import UsageError, warn
from lexsel_rbmt.files.writing import check_not_inputs, write_atomically
from lexsel_rbmt.stream.pipes import read_chunks, write_all

if TYPE_CHECKING:
    from lexsel_rbmt.stage.trace import Decision


def main(argv: Sequence[str] | None = None) -> int:
    args = stage_parser().parse_intermixed_args(argv)
    return run_reporting("lexsel-proc", lambda: _run(args))


def _run(args: argparse.Namespace) -> None:
    # A scorer that needs numpy makes no BLAS call, and BLAS's threads would delay the first reply.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # The collector would walk every cached unit again and again, and the stage makes no cycles.
    gc.disable()
    outputs, inputs = _read_notes(args) if args.read_notes else _select(args)
    if args.output != "-":
        check_not_inputs([args.output], inputs)
        write_atomically(args.output, outputs)
    for output in outputs:
        write_all(1, output)


def _select(args: argparse.Namespace) -> tuple[Iterator[bytes], list[str]]:
    """Return the output, and the files that are read."""
    from lexsel_rbmt.model.edit_table import EditTable
    from lexsel_rbmt.model.entries import has_entries
    from lexsel_rbmt.model.file import read_model
    from lexsel_rbmt.stage.selector import Selector

    model = read_model(None if args.model == "-" else args.model)
    selector = Selector(model, **selection_options(args))
    may_miss_terms = args.extend and not (args.join_terms or args.before_rules)
    if may_miss_terms and (has_entries(model) or EditTable(model).has_joining_terms()):
        warn(f"some terms or unknown words of {model.path} hold only with --join-terms. Add it.")
    if "numpy" in sys.modules:
        gc.freeze()
        gc.enable()
    outputs = selector.select_stream(_input(args), trace=_trace if args.trace else None)
    return outputs, [model.path, args.input]


def _read_notes(args: argparse.Namespace) -> tuple[Iterator[bytes], list[str]]:
    from lexsel_rbmt.stream.notes import read_notes

    if args.model != "-" or selection_options(args):
        raise UsageError("--read-notes takes no model and no other choice. Give - for MODEL.")
    return read_notes(_input(args)), [args.input]


def _input(args: argparse.Namespace) -> Iterator[bytes]:
    return read_chunks(0 if args.input == "-" else os.open(args.input, os.O_RDONLY))


def _trace(decision: "Decision") -> None:
    chosen = "(unchanged)" if decision.choice is None else decision.candidates[decision.choice]
    shares = zip(decision.candidates, decision.probabilities, strict=True)
    fields = [decision.source, chosen, *(f"{name}={share:.3f}" for name, share in shares)]
    print("\t".join(" ".join(field.split()) for field in fields), file=sys.stderr)


if __name__ == "__main__":
    raise SystemExit(main())
