"""Explains a user's text: plain lines, which go through the pair first, or a stream."""

from collections.abc import Sequence
from typing import NamedTuple

from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.evaluation.explanation.explainer import ExplainedPhrase, Explainer, Explanation
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.readers.corpora.gold import looks_like_stream
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import names_of, parse_reading, split_unit


class Explained(NamedTuple):
    """The explanations of a text, and the choices that the pair's rules made first."""

    units: list[Explanation]
    decided_by_rules: list[dict[str, str]]
    signature: str
    phrases: Sequence[ExplainedPhrase] = ()


def decoder_of(stage: Stage) -> Decoder | None:
    options = {name: stage.options.get(name) for name in ("method", "scorers", "beam")}
    if not stage.model:
        return None
    return Decoder(stage.model, extend=stage.extends, join_terms=stage.joins_terms, **options)


def explain_lines(
    lines: list[str],
    decoder: Decoder | None,
    stage: Stage,
    word: str | None = None,
    **pair: str,
) -> Explained:
    """`pair` overrides the model's `pair` and `directory`."""
    if decoder is None:
        return Explained([], [], "model:none")
    if any(map(looks_like_stream, lines)):
        stream, ruled = "\n".join(lines).encode(), dict[int, dict[str, str]]()
    else:
        languages = Languages.recorded(decoder.model.metadata, **pair)
        before = languages.running_stream(lines)
        stream = _left_to_model(before, languages, stage)
        ruled = _decided(before, stream)

    def is_wanted(source: str) -> bool:
        return parse_reading(word or source).word in names_of(parse_reading(source).word)

    explainer = Explainer(decoder)
    units = [each for each in explainer.explain(stream) if is_wanted(each.source)]
    phrases = [each for each in explainer.phrases(stream) if any(map(is_wanted, each.sources))]
    # A learned translation may take the place of the rules' default.
    learned = {each.unit for each in units if each.candidates[0].learned}
    learned.update(unit for each in phrases for unit in each.units)
    return Explained(
        units,
        [each for n, each in ruled.items() if n not in learned and is_wanted(each["source"])],
        decoder.signature,
        phrases,
    )


def _left_to_model(before: bytes, languages: Languages, stage: Stage) -> bytes:
    """The stream with just those units decided that the pair's rules decide."""
    if not languages.pair or stage.placement in (Placement.REPLACE_RULES, Placement.RULES_LAST):
        return before
    (early,), (ruled,), _ = stage.run([before], languages.apply_rules)
    after = scan(ruled)
    if early != before:
        places = [n for n, unit in enumerate(after.units) if _is_filled(unit)]
        for place, offered, kept in zip(places, _filled(before), _filled(early), strict=False):
            if offered != kept:
                after.units[place] = offered
    return bytes(after)


def _is_filled(unit: bytes) -> bool:
    # lrx-proc drops empty units.
    return any(split_unit(unit) or [])


def _filled(stream: bytes) -> list[bytes]:
    return list(filter(_is_filled, scan(stream).units))


def _decided(before: bytes, after: bytes) -> dict[int, dict[str, str]]:
    """By each unit's number in `after`."""
    units = [unit for unit in scan(after).units if unit.startswith(b"^")]
    filled = [(n, split_unit(unit) or []) for n, unit in enumerate(units) if _is_filled(unit)]
    return {
        number: {"source": kept[0], "choice": kept[1]}
        for offered, (number, kept) in zip(_filled(before), filled, strict=False)
        if len(split_unit(offered) or []) > len(kept) == 2
    }
