"""Check a model, and show how it was trained and how well it did on held-out lines.

lexsel info eng-spa.lexsel
"""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from lexsel_rbmt.model.file import read_model


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", nargs="?", metavar="MODEL", help="default: the built-in model")
    parser.add_argument("--json", action="store_true", help="print all metadata as one object")


def run(args: argparse.Namespace) -> None:
    model = read_model(args.model)
    about = model.metadata
    if args.json:
        print(json.dumps({**about, **model.stamp._asdict()}, ensure_ascii=False))
        return
    settings = about["settings"] | {"words": len(about["settings"]["words"] or ()) or None}
    print(_row("Model", f"{model.path} ({model.stamp.size / 1e6:.1f} MB)"))
    print(_row("Format version", f"{model.stamp.format_version}, from lexsel {about['lexsel']}"))
    print(_row("Checksum", model.stamp.checksum))
    print(_row("Pair", about["pair"] or "not recorded"))
    print(_row("Data", ", ".join(about["data"])))
    print(_row("Settings", " ".join(f"{k}={v}" for k, v in settings.items() if v is not None)))
    print("\n".join(summary_lines(about["summary"])))


def summary_lines(summary: dict[str, Any]) -> Iterator[str]:
    skipped = summary["pairs_skipped"]
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    yield _row("Pairs read", f"{summary['pairs_read']:,}")
    yield _row("Pairs skipped", f"{sum(skipped.values()):,}" + (f" ({reasons})" if reasons else ""))
    yield _row(
        "Examples", f"{summary['examples']:,} of {summary['ambiguous_units']:,} ambiguous units"
    )
    yield _row("Classifiers", f"{summary['classifiers']:,} of {summary['words']:,} words")
    if not summary["held_out"]:
        yield _row("Held-out error", "unknown: too few lines to hold any out")
        return
    yield _row("Held-out error", f"on {summary['held_out']:,} examples")
    for method, errors in sorted(summary["held_out_errors"].items(), key=lambda e: (-e[1], e[0])):
        yield _row(f"  {method}", f"{100 * errors / summary['held_out']:5.1f}%")


def _row(name: str, value: str) -> str:
    return f"{name:<19}{value}"
