"""Explains a user's text: plain lines, which go through the pair first, or a stream."""

from typing import NamedTuple

from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.explanation.explainer import Explainer, Explanation
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import names_of, parse_reading, split_unit


class Explained(NamedTuple):
    units: list[Explanation]
    decided_by_rules: list[dict[str, str]]
    signature: str


def explain_lines(
    lines: list[str],
    decoder: Decoder,
    word: str | None = None,
    replace_rules: bool = False,
    **pair: str,
) -> Explained:
    """`pair` overrides the model's `pair` and `directory`."""
    if any(map(looks_like_stream, lines)):
        stream, ruled = "\n".join(lines).encode(), list[dict[str, str]]()
    else:
        languages = Languages.recorded(decoder.model.metadata, **pair)
        before = languages.running_stream(lines)
        stream = before if replace_rules else languages.running_stream(lines, with_rules=True)
        ruled = _decided(before, stream)

    def is_wanted(source: str) -> bool:
        return parse_reading(word or source).word in names_of(parse_reading(source).word)

    return Explained(
        [each for each in Explainer(decoder).explain(stream) if is_wanted(each.source)],
        [each for each in ruled if is_wanted(each["source"])],
        decoder.signature,
    )


def _decided(before: bytes, after: bytes) -> list[dict[str, str]]:
    # lrx-proc drops empty units.
    streams = ([r for u in scan(s).units if any(r := split_unit(u) or [])] for s in (before, after))
    return [
        {"source": kept[0], "choice": kept[1]}
        for offered, kept in zip(*streams, strict=False)
        if len(offered) > len(kept) == 2
    ]
