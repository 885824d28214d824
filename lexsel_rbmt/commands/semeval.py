"""Answer and score SemEval's cross-lingual word sense disambiguation task.

For example:
    lexsel semeval predict MODEL trial --lang es -o answers
    lexsel semeval score answers trial/es --type best
"""

import argparse
import json

from lexsel_rbmt.commands.flags import (
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    given,
    labeller_options,
)

_FIGURES = ("precision", "recall", "mode_precision", "mode_recall")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    predict = actions.add_parser("predict", help="write DIR/WORD.best and DIR/WORD.oof")
    add = predict.add_argument
    add("model", metavar="MODEL", help="an open-vocabulary model")
    add("data", metavar="DATA_DIR", help="a folder of WORD.data files, or one such file")
    add("--lang", required=True, help="the task's code for the model's target language, such as es")
    add("-o", "--output", required=True, metavar="DIR")
    add("--wiktionary", nargs="+", action="extend", metavar="F", help="lists senses with answers")
    add(
        "--wordnet", nargs=2, metavar=("DIR", "TAB"), help="likewise: WordNet, and the target's tab"
    )
    add_method_flags(predict)
    add_pair_flags(predict, required=False)
    add_encoding_flag(predict)

    score = actions.add_parser("score", help="score answers as the organisers' script does")
    score.add_argument("answers", metavar="ANSWERS", help="a file, or a folder")
    score.add_argument("gold", metavar="GOLD", help="likewise")
    score.add_argument("--type", required=True, choices=("best", "oof"))
    score.add_argument("--json", action="store_true", help="print one object")
    add_encoding_flag(score)


def run(args: argparse.Namespace) -> None:
    (_predict if args.action == "predict" else _score)(args)


def _predict(args: argparse.Namespace) -> None:
    from lexsel_rbmt.examples.all_words.labeller import Labeller
    from lexsel_rbmt.research.semeval.answers import Answerer
    from lexsel_rbmt.research.semeval.senses import Dictionaries
    from lexsel_rbmt.research.semeval.submission import read_task, write_answers

    instances = read_task(args.data, args.encoding)
    labeller = Labeller(args.model, **labeller_options(args))
    dictionaries = Dictionaries(**given(args, *Dictionaries._fields))
    answerer = Answerer(labeller, args.lang, instances, dictionaries)
    write_answers(answerer, instances, args.lang, args.output)


def _score(args: argparse.Namespace) -> None:
    from lexsel_rbmt.research.semeval.scoring import score_paths

    words, mean = score_paths(args.answers, args.gold, args.type, args.encoding)
    if args.json:
        per_word = {word: score._asdict() for word, score in words.items()}
        print(json.dumps({**mean._asdict(), "words": per_word}, ensure_ascii=False))
        return
    print(f"{'word':<20}", *(f"{name:>14}" for name in _FIGURES))
    for word, score in [*words.items(), ("mean", mean)]:
        print(f"{word:<20}", *(f"{getattr(score, name):14.2f}" for name in _FIGURES))
