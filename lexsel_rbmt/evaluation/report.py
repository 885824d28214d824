"""A diagnosis as one HTML page."""

import os
from collections.abc import Sequence

from lexsel_rbmt import __version__
from lexsel_rbmt.apertium.markup import Element
from lexsel_rbmt.evaluation.diagnosis import (
    Bin,
    Diagnosis,
    Example,
    LearnedChoice,
    Mistake,
    WordErrors,
)
from lexsel_rbmt.evaluation.error_rate import Judgement
from lexsel_rbmt.evaluation.page import element, number_cell, page, search_box, section, table
from lexsel_rbmt.stage.scorers.cues import Cues
from lexsel_rbmt.stage.scorers.faults import Faults
from lexsel_rbmt.stage.scorers.order import Order
from lexsel_rbmt.stream.units import NOTHING

MAX_EXAMPLES = 5
# The side of the calibration plot, in pixels.
_PLOT = 300
# The room around it for its axes.
_MARGIN = 48
_GUARDS = {
    Order.name: "keeps the pair's own choice unless a rival clearly beats it",
    Faults.name: "rules out what the pair cannot generate, even where the gold set calls it right",
    Cues.name: "keeps a learned translation with no witness near the words that it was seen with",
}


def render(diagnosis: Diagnosis) -> bytes:
    result, decoder = diagnosis.result, diagnosis.decoder
    model, gold = (os.path.basename(p) for p in (decoder.model.path, diagnosis.gold.source.name))
    learned = diagnosis.learned_choices()
    return page(
        f"{model} on {gold}",
        element(
            "p",
            element("strong", f"{result.ler:.2f}% wrong"),
            f": {len(diagnosis.mistakes):,} of {len(result.wrong):,} scored units.",
            "" if learned is None else " Learned translations are left out of this figure.",
            class_="lead",
        ),
        _methods(diagnosis),
        element("div", _scorers(diagnosis), _calibration(diagnosis.calibration()), class_="pair"),
        _words(diagnosis),
        *([] if learned is None else [_learned(learned)]),
        element("footer", f"lexsel:{__version__}|{decoder.signature}"),
    )


def _methods(diagnosis: Diagnosis) -> Element:
    own = diagnosis.result
    results = {**diagnosis.baselines(), diagnosis.decoder.method: own}
    intervals = {name: result.interval() for name, result in results.items()}
    scale = 100 / max(1, *(high for _, high in intervals.values()))

    def row(name: str, result: Judgement) -> Element:
        low, high = intervals[name]
        bar = element(
            "div",
            element("span", class_="bar", style=f"width:{scale * result.ler:.1f}%"),
            element(
                "span",
                class_="range",
                style=f"left:{scale * low:.1f}%;right:{100 - scale * high:.1f}%",
            ),
            class_="bars",
        )
        return element(
            "tr",
            element("td", name),
            number_cell(result.ler),
            element("td", f"{low:.2f} to {high:.2f}", class_="number", data_value=low),
            number_cell(None if result is own else own.p_value(result), ".4f"),
            element("td", bar, data_value=result.ler),
            class_="own" if result is own else "other",
        )

    return section(
        "methods",
        "Error beside the baselines",
        "Intervals resample sentences. p is that of a paired test against the method in bold.",
        table(
            ["Method", "LER, % ", "95% interval ", "p ", "Plot"],
            [row(*item) for item in results.items()],
        ),
    )


def _scorers(diagnosis: Diagnosis) -> Element:
    own, rows, guards = diagnosis.result, [], []
    note = (
        "The gain is how many points of LER the method is better with the scorer than without it."
    )
    for name, alone, changed, is_used in diagnosis.gains():
        gain = changed and (changed.ler - own.ler) * (1 if is_used else -1)
        if name in _GUARDS:
            guards.append(f"The guard {name} {_GUARDS[name]}.")
        rows.append(
            element(
                "tr",
                element("td", name),
                element("td", "no" if not is_used else "yes" if alone else "as a guard"),
                number_cell(alone.ler if alone else None),
                number_cell(gain, "+z.2f"),
                number_cell(changed and own.p_value(changed), ".4f"),
            )
        )
    return section(
        "scorers",
        "Each scorer's gain",
        " ".join(
            [note, *guards, *(["Guards may cost LER, and yet help the text."] if guards else [])]
        ),
        table(["Scorer", "In use", "LER alone, % ", "Gain ", "p "], rows),
    )


def _calibration(bins: list[Bin]) -> Element:
    def at(x: float, y: float) -> tuple[float, float]:
        return round(_MARGIN + x * _PLOT, 1), round(12 + (1 - y) * _PLOT, 1)

    def line(*points: tuple[float, float], kind: str) -> Element:
        return element(
            "polyline", points=" ".join("{},{}".format(*at(*p)) for p in points), class_=kind
        )

    def label(text: str, x: float, y: float, turn: int = 0) -> Element:
        return element(
            "text", text, transform="translate({} {}) rotate({})".format(*at(x, y), turn)
        )

    parts = [label("Probability of the choice", 0.5, -0.12), label("Share right", -0.13, 0.5, -90)]
    for tick in (step / 5 for step in range(6)):
        parts += [line((tick, 0), (tick, 1), kind="grid"), line((0, tick), (1, tick), kind="grid")]
        parts += [label(f"{tick:g}", tick, -0.05), label(f"{tick:g}", -0.05, tick)]
    parts += [line((0, 0), (1, 1), kind="ideal"), line(*(b[:2] for b in bins), kind="curve")]
    total = sum(each.units for each in bins)
    for confidence, accuracy, units in bins:
        x, y = at(confidence, accuracy)
        title = element("title", f"{units:,} units: {confidence:.0%} sure, {accuracy:.0%} right")
        parts.append(
            element("circle", title, cx=x, cy=y, r=round(3 + 8 * (units / total) ** 0.5, 1))
        )
    gap = sum(abs(each.confidence - each.accuracy) * each.units for each in bins) / total
    size = _PLOT + _MARGIN + 14
    return section(
        "calibration",
        "Calibration",
        f"Below the diagonal, the model is too sure. The mean gap is {100 * gap:.1f} points.",
        element(
            "svg", *parts, viewBox=f"0 0 {size} {size}", role="img", aria_label="Calibration plot"
        ),
    )


def _words(diagnosis: Diagnosis) -> Element:
    def row(word: WordErrors) -> Element:
        confusions = (_confusion(*pair, found) for pair, found in word.confusions.items())
        return element(
            "tr",
            element("td", word.word),
            number_cell(word.errors, ","),
            number_cell(word.units, ","),
            number_cell(100 * word.errors / word.units, ".0f"),
            element("td", *confusions),
        )

    return section(
        "words",
        "The words that cost the most errors",
        "Open a confusion for examples, the surest first. They show lemmas, as the stream does.",
        *search_box("Search words and examples", "words"),
        table(["Word", "Errors ", "Units ", "LER, % ", "Confusions"], map(row, diagnosis.words())),
    )


def _learned(choices: list[LearnedChoice]) -> Element:
    def row(each: LearnedChoice) -> Element:
        evidence, is_tried = each.evidence, each.evidence.origin == "learned"
        offered = ", ".join(name or NOTHING for name in each.offered)
        summary = element("summary", element("ins", each.translation), f" for {offered}")
        details = element(
            "details", summary, element("small", evidence.in_words()), _examples(each.examples)
        )
        return element(
            "tr",
            element("td", each.word),
            number_cell(len(each.examples), ","),
            element("td", evidence.origin),
            number_cell(evidence.links if is_tried else None, ","),
            number_cell(evidence.trials if is_tried else None, ","),
            number_cell(evidence.gain if is_tried else None, "+.1f"),
            element("td", details),
        )

    headings = ["Word", "Chosen ", "Origin", "Links ", "Trials ", "Gain ", "Translation"]
    return section(
        "learned",
        "Learned translations",
        f"With --extend, {sum(len(each.examples) for each in choices):,} units of this text get a "
        "translation that the dictionary lacks, and that a gold set cannot judge. Links are in the "
        "training bitext. The gain is in character n-grams, for each line that it was tried in.",
        table(headings, map(row, choices)),
    )


def _confusion(chosen: str, right: str, mistakes: list[Mistake]) -> Element:
    summary = element(
        "summary", f"{len(mistakes):,} × ", element("del", chosen), " for ", element("ins", right)
    )
    return element("details", summary, _examples(mistakes))


def _examples(found: Sequence[Mistake | Example]) -> Element:
    items = (
        element(
            "li",
            f"{each.before} ",
            element("mark", each.lemma),
            f" {each.after} ",
            element("small", f"line {each.line}, P = {each.probability:.2f}"),
        )
        for each in sorted(found, key=lambda each: -each.probability)[:MAX_EXAMPLES]
    )
    return element("ul", *items)
