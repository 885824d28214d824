"""The entry point of lexsel-proc, the pipeline stage."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import run_reporting
from lexsel_rbmt.commands.flags import selection_options, stage_parser
from lexsel_rbmt.errors import warn
from lexsel_rbmt.files.writing import check_not_inputs, write_atomically
from lexsel_rbmt.stream.pipes import read_chunks, write_all

if TYPE_CHECKING:
    from lexsel_rbmt.stage.filter import Decision


def main(argv: Sequence[str] | None = None) -> int:
    args = stage_parser().parse_intermixed_args(argv)
    return run_reporting("lexsel-proc", lambda: _run(args))


def _run(args: argparse.Namespace) -> None:
    # A scorer that needs numpy makes no BLAS call, and BLAS's threads would delay the first reply.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # The collector would walk every cached unit again and again, and the core makes no cycles.
    gc.disable()
    from lexsel_rbmt.model.file import read_model
    from lexsel_rbmt.model.terms import StoredTerms
    from lexsel_rbmt.stage.selector import Selector

    model = read_model(None if args.model == "-" else args.model)
    selector = Selector(model, **selection_options(args))
    if args.extend and not (args.join_terms or args.before_rules) and StoredTerms(model).joins:
        warn(f"some terms of {model.path} hold only with --join-terms. Add it.")
    if "numpy" in sys.modules:
        gc.freeze()
        gc.enable()
    source = 0 if args.input == "-" else os.open(args.input, os.O_RDONLY)
    outputs = selector.select_stream(read_chunks(source), trace=_trace if args.trace else None)
    if args.output != "-":
        check_not_inputs([args.output], [model.path, args.input])
        write_atomically(args.output, outputs)
    for output in outputs:
        write_all(1, output)


def _trace(decision: "Decision") -> None:
    chosen = "(unchanged)" if decision.choice is None else decision.candidates[decision.choice]
    shares = zip(decision.candidates, decision.probabilities, strict=True)
    fields = [decision.source, chosen, *(f"{name}={share:.3f}" for name, share in shares)]
    print("\t".join(" ".join(field.split()) for field in fields), file=sys.stderr)


if __name__ == "__main__":
    raise SystemExit(main())
