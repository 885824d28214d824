"""A model's summary as text."""

from collections.abc import Iterator

from lexsel_rbmt.model.metadata import Summary


def summary_lines(summary: Summary) -> Iterator[str]:
    skipped = summary["pairs_skipped"]
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    yield summary_row("Pairs read", f"{summary['pairs_read']:,}")
    yield summary_row(
        "Pairs skipped", f"{sum(skipped.values()):,}" + (f" ({reasons})" if reasons else "")
    )
    yield summary_row(
        "Examples", f"{summary['examples']:,} of {summary['ambiguous_units']:,} ambiguous units"
    )
    yield summary_row("Classifiers", f"{summary['classifiers']:,} of {summary['words']:,} words")
    if not summary["held_out"]:
        why = "too few lines to hold any out" if summary["held_out"] == 0 else "there is no bitext"
        yield summary_row("Held-out error", f"unknown: {why}")
        return
    yield summary_row("Held-out error", f"on {summary['held_out']:,} examples")
    for method, errors in sorted(summary["held_out_errors"].items(), key=lambda e: (-e[1], e[0])):
        yield summary_row(f"  {method}", f"{100 * errors / summary['held_out']:5.1f}%")
    if summary["scorers"]:
        yield summary_row("Scorers", "error alone  gain in log loss")
    for name, facts in sorted(summary["scorers"].items(), key=lambda e: (not e[1]["mixed"], e[0])):
        gain = "" if facts["gain"] is None else f"{100 * facts['gain']:.1f}%"
        fate = "in the mix" if facts["mixed"] else "left out"
        error = 100 * facts["errors"] / summary["held_out"]
        yield summary_row(f"  {name}", f"{error:5.1f}%       {gain:>6}  {fate}")


def summary_row(name: str, value: str) -> str:
    return f"{name:<23}{value}"
