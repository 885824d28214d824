"""A diagnosis as one HTML page. It is built as a tree, so corpus text can never be markup."""

import base64
import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files

from lxml import etree
from lxml.builder import ElementMaker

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
from lexsel_rbmt.scorers.faults import Faults
from lexsel_rbmt.scorers.order import Order
from lexsel_rbmt.stream.units import NOTHING

MAX_EXAMPLES = 5
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# The side of the calibration plot, in pixels.
_PLOT = 300
# The room around it for its axes.
_MARGIN = 48
_maker = ElementMaker()
_GUARDS = {
    Order.name: "keeps the pair's own choice unless a rival clearly beats it",
    Faults.name: "rules out what the pair cannot generate, even where the gold set calls it right",
}


def render(diagnosis: Diagnosis) -> bytes:
    style, script = (
        files(__package__).joinpath(f"report.{k}").read_text("utf-8") for k in ("css", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    result, decoder = diagnosis.result, diagnosis.decoder
    model, gold = (os.path.basename(p) for p in (decoder.model.path, diagnosis.gold.source.name))
    head = _e(
        "head",
        _e("meta", charset="utf-8"),
        _e("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _e("meta", http_equiv="Content-Security-Policy", content=policy),
        _e("title", f"lexsel: {model} on {gold}"),
        _e("style", style),
    )
    learned = diagnosis.learned_choices()
    body = _e(
        "body",
        _e("h1", f"{model} on {gold}"),
        _e(
            "p",
            _e("strong", f"{result.ler:.2f}% wrong"),
            f": {len(diagnosis.mistakes):,} of {len(result.wrong):,} scored units.",
            "" if learned is None else " Learned translations are left out of this figure.",
            class_="lead",
        ),
        _methods(diagnosis),
        _e("div", _scorers(diagnosis), _calibration(diagnosis.calibration()), class_="pair"),
        _words(diagnosis),
        *([] if learned is None else [_learned(learned)]),
        _e("footer", f"lexsel:{__version__}|{decoder.signature}"),
        _e("script", script),
    )
    page = _e("html", head, body, lang="en")
    return bytes(etree.tostring(page, method="html", encoding="utf-8", doctype="<!DOCTYPE html>"))


def _e(tag: str, *children: Element, **attributes: object) -> Element:
    named = {key.rstrip("_").replace("_", "-"): str(value) for key, value in attributes.items()}
    parts = (_CONTROLS.sub("\ufffd", c) if isinstance(c, str) else c for c in children)
    return _maker(tag, named, *parts)


def _number(value: float | None, form: str = ".2f") -> Element:
    if value is None:
        return _e("td", class_="number")
    return _e("td", format(value, form), class_="number", data_value=value)


def _section(name: str, title: str, note: str, *content: Element) -> Element:
    return _e("section", _e("h2", title), _e("p", note, class_="note"), *content, id=name)


def _table(headings: Sequence[str], rows: Iterable[Element]) -> Element:
    """A heading that ends in a space is that of a column of numbers."""
    cells = (
        _e("th", _e("button", text.strip()), class_="number" if text.endswith(" ") else "text")
        for text in headings
    )
    return _e("div", _e("table", _e("thead", _e("tr", *cells)), _e("tbody", *rows)), class_="wide")


def _methods(diagnosis: Diagnosis) -> Element:
    own = diagnosis.result
    results = {**diagnosis.baselines(), diagnosis.decoder.method: own}
    intervals = {name: result.interval() for name, result in results.items()}
    scale = 100 / max(1, *(high for _, high in intervals.values()))

    def row(name: str, result: Judgement) -> Element:
        low, high = intervals[name]
        bar = _e(
            "div",
            _e("span", class_="bar", style=f"width:{scale * result.ler:.1f}%"),
            _e(
                "span",
                class_="range",
                style=f"left:{scale * low:.1f}%;right:{100 - scale * high:.1f}%",
            ),
            class_="bars",
        )
        return _e(
            "tr",
            _e("td", name),
            _number(result.ler),
            _e("td", f"{low:.2f} to {high:.2f}", class_="number", data_value=low),
            _number(None if result is own else own.p_value(result), ".4f"),
            _e("td", bar, data_value=result.ler),
            class_="own" if result is own else "other",
        )

    return _section(
        "methods",
        "Error beside the baselines",
        "Intervals resample sentences. p is that of a paired test against the method in bold.",
        _table(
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
            _e(
                "tr",
                _e("td", name),
                _e("td", "no" if not is_used else "yes" if alone else "as a guard"),
                _number(alone.ler if alone else None),
                _number(gain, "+z.2f"),
                _number(changed and own.p_value(changed), ".4f"),
            )
        )
    return _section(
        "scorers",
        "Each scorer's gain",
        " ".join(
            [note, *guards, *(["Guards may cost LER, and yet help the text."] if guards else [])]
        ),
        _table(["Scorer", "In use", "LER alone, % ", "Gain ", "p "], rows),
    )


def _calibration(bins: list[Bin]) -> Element:
    def at(x: float, y: float) -> tuple[float, float]:
        return round(_MARGIN + x * _PLOT, 1), round(12 + (1 - y) * _PLOT, 1)

    def line(*points: tuple[float, float], kind: str) -> Element:
        return _e("polyline", points=" ".join("{},{}".format(*at(*p)) for p in points), class_=kind)

    def label(text: str, x: float, y: float, turn: int = 0) -> Element:
        return _e("text", text, transform="translate({} {}) rotate({})".format(*at(x, y), turn))

    parts = [label("Probability of the choice", 0.5, -0.12), label("Share right", -0.13, 0.5, -90)]
    for tick in (step / 5 for step in range(6)):
        parts += [line((tick, 0), (tick, 1), kind="grid"), line((0, tick), (1, tick), kind="grid")]
        parts += [label(f"{tick:g}", tick, -0.05), label(f"{tick:g}", -0.05, tick)]
    parts += [line((0, 0), (1, 1), kind="ideal"), line(*(b[:2] for b in bins), kind="curve")]
    total = sum(each.units for each in bins)
    for confidence, accuracy, units in bins:
        x, y = at(confidence, accuracy)
        title = _e("title", f"{units:,} units: {confidence:.0%} sure, {accuracy:.0%} right")
        parts.append(_e("circle", title, cx=x, cy=y, r=round(3 + 8 * (units / total) ** 0.5, 1)))
    gap = sum(abs(each.confidence - each.accuracy) * each.units for each in bins) / total
    size = _PLOT + _MARGIN + 14
    return _section(
        "calibration",
        "Calibration",
        f"Below the diagonal, the model is too sure. The mean gap is {100 * gap:.1f} points.",
        _e("svg", *parts, viewBox=f"0 0 {size} {size}", role="img", aria_label="Calibration plot"),
    )


def _words(diagnosis: Diagnosis) -> Element:
    def row(word: WordErrors) -> Element:
        confusions = (_confusion(*pair, found) for pair, found in word.confusions.items())
        return _e(
            "tr",
            _e("td", word.word),
            _number(word.errors, ","),
            _number(word.units, ","),
            _number(100 * word.errors / word.units, ".0f"),
            _e("td", *confusions),
        )

    return _section(
        "words",
        "The words that cost the most errors",
        "Open a confusion for examples, the surest first. They show lemmas, as the stream does.",
        _e("input", type="search", placeholder="Search words and examples", aria_label="Search"),
        _e("output"),
        _table(["Word", "Errors ", "Units ", "LER, % ", "Confusions"], map(row, diagnosis.words())),
    )


def _learned(choices: list[LearnedChoice]) -> Element:
    def row(each: LearnedChoice) -> Element:
        evidence, is_tried = each.evidence, each.evidence.origin == "learned"
        offered = ", ".join(name or NOTHING for name in each.offered)
        summary = _e("summary", _e("ins", each.translation), f" for {offered}")
        details = _e("details", summary, _e("small", evidence.in_words()), _examples(each.examples))
        return _e(
            "tr",
            _e("td", each.word),
            _number(len(each.examples), ","),
            _e("td", evidence.origin),
            _number(evidence.links if is_tried else None, ","),
            _number(evidence.trials if is_tried else None, ","),
            _number(evidence.gain if is_tried else None, "+.1f"),
            _e("td", details),
        )

    headings = ["Word", "Chosen ", "Origin", "Links ", "Trials ", "Gain ", "Translation"]
    return _section(
        "learned",
        "Learned translations",
        f"With --extend, {sum(len(each.examples) for each in choices):,} units of this text get a "
        "translation that the dictionary lacks, and that a gold set cannot judge. Links are in the "
        "training bitext. The gain is in character n-grams, for each line that it was tried in.",
        _table(headings, map(row, choices)),
    )


def _confusion(chosen: str, right: str, mistakes: list[Mistake]) -> Element:
    summary = _e("summary", f"{len(mistakes):,} × ", _e("del", chosen), " for ", _e("ins", right))
    return _e("details", summary, _examples(mistakes))


def _examples(found: Sequence[Mistake | Example]) -> Element:
    items = (
        _e(
            "li",
            f"{each.before} ",
            _e("mark", each.lemma),
            f" {each.after} ",
            _e("small", f"line {each.line}, P = {each.probability:.2f}"),
        )
        for each in sorted(found, key=lambda each: -each.probability)[:MAX_EXAMPLES]
    )
    return _e("ul", *items)
