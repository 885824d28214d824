"""Show why each ambiguous word gets its translation.

For example:
    lexsel explain 'The party won the election.'
    lexsel explain --input gold.src --word party --json
"""

import argparse
import json
import sys
from collections.abc import Iterator
from typing import Any

from lexsel_rbmt.commands.common import add_encoding_flag, add_method_flags, add_pair_flags, given
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.evaluation.explanation import LEAST_INFLUENCE, Asked, Explainer, Explanation
from lexsel_rbmt.files import as_text
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import NOTHING, names_of, parse_reading, split_unit

SHOWN_WORDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="*", metavar="TEXT", help="a sentence or a stream (default: standard input)")
    add("-i", "--input", metavar="F", help="read the text or the stream from F")
    add("--model", help="default: the built-in eng-spa model")
    add(
        "--word", type=as_text, metavar="W", help="just this source lemma, as `party` or `party<n>`"
    )
    add("--replace-rules", action="store_true", help="analyse text without the pair's own lrx-proc")
    add("--json", action="store_true", help="print one object")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    if args.text and args.input:
        raise UsageError("give TEXT or --input, not both.")
    decoder = Decoder(args.model, **given(args, "method", "scorers", "beam"))
    if args.text:
        lines = as_text(" ".join(args.text)).split("\n")
    else:
        lines = list(read_lines(args.input or "/dev/stdin", args.encoding))
    stream, ruled = _streams(lines, decoder, args)

    def is_wanted(source: str) -> bool:
        wanted = parse_reading(args.word or source).word
        return wanted in names_of(parse_reading(source).word)

    explanations = [each for each in Explainer(decoder).explain(stream) if is_wanted(each.source)]
    ruled = [each for each in ruled if is_wanted(each["source"])]
    if args.json:
        whole = {"units": explanations, "decided_by_rules": ruled, "signature": decoder.signature}
        print(json.dumps(_plain(whole), ensure_ascii=False))
        return
    if not (explanations or ruled):
        print(f"No {args.word or 'word'} here has several translations.", file=sys.stderr)
    sentence = None
    for each in explanations:
        if each.sentence != sentence:
            print(f"# {(sentence := each.sentence)}\n")
        print(*_lines(each, "questions" in decoder.mix.names), "", sep="\n")
    for rule in ruled:
        print(f"{rule['source']} -> {rule['choice']}, by the pair's own rules")


def _streams(
    lines: list[str], decoder: Decoder, args: argparse.Namespace
) -> tuple[bytes, list[dict[str, str]]]:
    """What reaches the stage, and the units that the pair's rules decide before it."""
    if any(map(looks_like_stream, lines)):
        return "\n".join(lines).encode(), []
    from lexsel_rbmt.training.languages import Languages

    languages = Languages.recorded(decoder.model.metadata, **given(args, "pair", "directory"))
    before = languages.running_stream(lines)
    after = before if args.replace_rules else languages.running_stream(lines, with_rules=True)
    # lrx-proc drops empty units.
    streams = ([r for u in scan(s).units if any(r := split_unit(u) or [])] for s in (before, after))
    return after, [
        {"source": kept[0], "choice": kept[1]}
        for offered, kept in zip(*streams, strict=False)
        if len(offered) > len(kept) == 2
    ]


def _plain(value: Any) -> Any:
    """With dicts for named tuples, which JSON would make lists of."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


def _lines(each: Explanation, questions_count: bool) -> Iterator[str]:
    names = [candidate.label or NOTHING for candidate in each.candidates]
    yield f"{each.source} -> {names[0]}"
    rows = [["", "P", "score", *each.candidates[0].shares]]
    for name, candidate in zip(names, each.candidates, strict=True):
        scores = [candidate.score, *candidate.shares.values()]
        rows.append([name, f"{candidate.probability:.3f}", *(f"{s:+z.2f}" for s in scores)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])

    weights = [(word.word, word.weight) for word in each.context]
    weights.append(("(other sentences)", each.other_sentences))
    for sign, name in zip((1, -1), names, strict=False):
        ranked = sorted(((word, sign * w) for word, w in weights), key=lambda pair: -pair[1])
        shown = [f"{word} {w:.2f}" for word, w in ranked[:SHOWN_WORDS] if w >= LEAST_INFLUENCE]
        yield f"  For {name}: {', '.join(shown) or 'no word of the context'}"
    if each.questions:
        yield "  Questions:" if questions_count else "  Questions, which this method does not use:"
        yield from (f"    {_in_words(asked)}" for asked in each.questions)


def _in_words(asked: Asked) -> str:
    if asked.unlike:
        question, answer = ", ".join(asked.unlike), "No"
    else:
        question, answer = ", ".join(asked.like), "Yes"
    value = {"(edge)": "there is none", "(other)": "it is a rare one"}
    best, share = next(iter(asked.translations.items()))
    return (
        f"Is {asked.informant} one like {question}? {answer}: "
        f"{value.get(asked.value, f'it is {asked.value}')}. Then {share:.0%} are {best or NOTHING}."
    )
