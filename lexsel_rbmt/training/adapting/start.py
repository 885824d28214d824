"""The model that training starts from, and the options that follow from it."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.entries import has_entries
from lexsel_rbmt.model.file import Model

# These shape the scorers, which stay as the starting model has them.
_FIXED = ("method", "scorers", "hmm_order", "encoder", "open_vocabulary", "biltrans")


def options_from(start: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the starting model's languages and settings where none are given."""
    if start.section(PHRASE_TABLE):
        raise UsageError(f"{start.path} has an open vocabulary, which --from cannot adapt.")
    if given := next((name for name in _FIXED if options.get(name)), None):
        flag = given.replace("_", "-")
        raise UsageError(f"--from keeps the model's scorers. Drop --{flag}.")
    if not any(map(options.get, ("source", "bitext", "source_text"))) and (
        options.get("target") or not any(map(options.get, ("lexicon", "wiktionary", "wordnet")))
    ):
        raise UsageError(
            "--from needs text. Give --source and --target, --bitext, --source-text or --lexicon."
        )
    record: Mapping[str, Any] = start.metadata["languages"]
    settings = start.metadata["settings"]
    found: dict[str, Any] = {"method": settings["method"], "beam": settings["beam"]}
    if not any(options.get(name) for name in ("pair", "analysers")):
        found |= {
            each.name: record[each.name] for each in fields(Languages) if record.get(each.name)
        }
    found |= options
    # Its learned translations are among the candidates, and new ones must compete with them.
    edits = EditTable(start)
    has_learned = edits.has(Force.OFFER, Origin.CORPUS) or edits.has(Force.SETTLE, Origin.CORPUS)
    return found | {"extend": bool(options.get("extend")) or has_learned or has_entries(start)}


def check_direction(start: Model, languages: Languages) -> None:
    trained_for = start.metadata["languages"]["pair"]
    if (
        trained_for
        and languages.pair
        and direction(trained_for) != direction(languages.mode().name)
    ):
        raise UsageError(
            f"{start.path} is for {trained_for}, not {languages.mode().name}. "
            "Start from a model of that pair, or drop --from."
        )
