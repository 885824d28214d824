"""A model's summary as text."""

from collections.abc import Iterator

from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.model.metadata import Summary, TranslationSummary

SHOWN_FAULTS = 10


def summary_lines(summary: Summary) -> Iterator[str]:
    if measured := summary.get("gain"):
        yield summary_row("Gain over stock", "{chrf:+z.2f} chrF on {text}".format(**measured))
    if "translation" in summary:
        yield from _translation_lines(summary["translation"], summary.get("placement"))
    if learned := summary.get("learned"):
        yield summary_row(
            "Learned translations",
            f"{learned['kept']:,} kept of {learned['tried']:,} that the pair can generate; "
            f"{learned['mended']:,} mend its faults",
        )
        if limited := learned.get("with_cues"):
            yield f"  Kept to contexts like those of the corpus: {limited:,}"
        if phrases := learned.get("phrases"):
            yield summary_row("Learned phrases", f"{phrases:,}")
    if entries := summary.get("entries"):
        yield summary_row(
            "Words from lexicons",
            f"{entries['translated']:,} that the pair lacks are translated; "
            f"{entries['in_doubt']:,} stay unknown, as their sense is in doubt",
        )
    if faults := summary.get("faults"):
        yield summary_row("Dictionary faults", f"{len(faults):,} candidates cannot be generated")
        commonest = sorted(faults.items(), key=lambda item: (-item[1], item[0]))
        yield from (f"  {name} ({count:,})" for name, count in commonest[:SHOWN_FAULTS])
        if len(faults) > SHOWN_FAULTS:
            yield "  `lexsel info --json` lists them all."
    if lacking := summary.get("without_negating_words"):
        reason = f"not checked, as no negating words are known for {' or '.join(lacking)}"
        yield summary_row("Negation", reason)
    if "judge" in summary:
        yield summary_row("Judge", summary["judge"])
    if "target_mode" in summary:
        yield summary_row("Target analysed by", summary["target_mode"])
    yield from (summary_row("Columns used", each) for each in summary.get("columns", []))
    if summary["held_out"] is None:
        yield from _unsupervised_lines(summary)
        return
    if set(summary.get("origins", ())) == {"judge"}:
        yield from _source_text_lines(summary)
        return
    yield summary_row("Pairs read", f"{summary['pairs_read']:,}")
    yield summary_row("Pairs skipped", _skipped(summary))
    yield from _example_lines(summary)
    if not summary["held_out"]:
        yield summary_row("Held-out error", "unknown: too few lines to hold any out")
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


def _skipped(summary: Summary) -> str:
    skipped = summary["pairs_skipped"]
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
    return f"{sum(skipped.values()):,}" + (f" ({reasons})" if reasons else "")


def _example_lines(summary: Summary, origin: str = "") -> Iterator[str]:
    units = f"{summary['examples']:,} of {summary['ambiguous_units']:,} ambiguous units"
    yield summary_row("Examples", units + origin)
    yield summary_row("Classifiers", f"{summary['classifiers']:,} of {summary['words']:,} words")


def _source_text_lines(summary: Summary) -> Iterator[str]:
    """The judge's own figures are left out, as the model was trained towards them."""
    yield summary_row("Learned from", "untranslated source text")
    yield summary_row("Lines read", f"{summary['pairs_read']:,}")
    yield summary_row("Lines skipped", _skipped(summary))
    yield from _example_lines(summary, ", by the judge's clear verdicts")
    yield summary_row("Gain", "unknown: there is no bitext. `lexsel diff` shows what changes.")


def _unsupervised_lines(summary: Summary) -> Iterator[str]:
    if not summary["pairs_read"]:
        more = "unknown words" if "entries" in summary else "corrections"
        yield summary_row("Learned from", f"no text: the pair's own choices stand, but for {more}")
        return
    size = f"{summary['target_words']:,} words of " if "target_words" in summary else ""
    yield summary_row("Learned from", f"{size}target text: word frequencies and co-occurrence")
    yield summary_row("Lines read", f"{summary['pairs_read']:,}")
    yield summary_row("Lines skipped", _skipped(summary))
    if summary["examples"]:
        yield from _example_lines(summary, ", made by translating the text back")
    yield summary_row("Held-out error", "unknown: there is no bitext")


def _translation_lines(translation: TranslationSummary, stored: str | None) -> Iterator[str]:
    stock, best = translation["stock"], translation["best"]
    default = stored or Placement.AFTER_RULES
    yield summary_row("Finished translation", f"chrF on {translation['lines']:,} held-out lines")
    yield summary_row("  stock pair", f"{stock:5.2f}")
    if start := translation.get("start"):
        yield summary_row(
            "  starting model", f"{start['chrf']:5.2f} ({start['chrf'] - stock:+z.2f})"
        )
    for name, result in sorted(translation["placements"].items()):
        yield summary_row(
            "  with lexsel" if name == default else f"  --{name}",
            f"{result['chrf']:5.2f} ({result['chrf'] - stock:+z.2f}, p = {result['p_value']:.3f}); "
            f"{result['changed']:,} lines change, {result['new_marks']:,} gain a #",
        )
    if start:
        gain = translation["placements"][best]["chrf"] - start["chrf"]
        yield summary_row(
            "  gain by adapting",
            f"{gain:+z.2f}, p = {start['p_value']:.3f}; {start['changed']:,} lines change",
        )
    yield "  These lines are of the training text's kind. Other kinds of text will gain less."
    if len(translation["placements"]) > 1:
        decided = 1 - translation["left_by_rules"] / max(translation["ambiguous"], 1)
        yield summary_row("The pair's rules", f"decide {decided:.0%} of the ambiguous units")
        usual = f"--{stored}, which the model stores" if stored else "the default, after the rules"
        yield summary_row(
            "Best placement", usual if stored or best == default else f"give --{best}"
        )
    for title, lines in [("Better", translation["better"]), ("Worse", translation["worse"])]:
        for line in lines:
            yield summary_row(title, line["source"])
            yield summary_row("  starting model" if start else "  stock pair", line["stock"])
            yield summary_row("  with lexsel", line["lexsel"])


def summary_row(name: str, value: str) -> str:
    return f"{name:<23}{value}"
