"""Whether a model was trained for this pair and this dictionary, and what follows if not."""

from lexsel_rbmt.apertium.identity import bidix_checksum, file_checksum, pipeline_checksum
from lexsel_rbmt.apertium.modes import Mode, direction, find_mode, standards
from lexsel_rbmt.apertium.pair.built_in_models import is_built_in
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.errors import ApertiumError, LexselError, UsageError, warn
from lexsel_rbmt.language_codes import code_rank
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import LanguageRecord
from lexsel_rbmt.readers.lexicons.dictionaries import find_dictionary


def training_command(mode: Mode) -> str:
    """Return the command that trains a model for this mode, for messages."""
    try:
        is_installed = find_mode(mode.name).path.samefile(mode.path)
    except ApertiumError:
        is_installed = False
    pair = mode.name if is_installed else mode.path
    return f"`lexsel train --pair {pair} --source SRC --target TGT -o MODEL`"


def check_fit(model: Model, mode: Mode | None) -> None:
    """Refuse a model of other languages. Warn of another standard, or of a changed dictionary."""
    record = model.metadata["languages"]
    if mode and (misfit := _misfit(record, mode)):
        message = (
            f"the model is for {record['pair']}, not {mode.name}{misfit}"
            f"Train one with {training_command(mode)}, and name it with --model."
        )
        # A mode may have any name, so only two names of languages can show a wrong pair.
        codes = direction(record["pair"] or ""), direction(mode.name)
        if codes[0] != codes[1] and all(code_rank(code) for own in codes for code in own):
            raise UsageError(message)
        warn(message)
    # A built-in model is for every release of its pair, and is not the user's to train again.
    elif not is_built_in(model.path) and _dictionary_changed(model, mode):
        name = f"of {mode.name}" if mode and record["pair"] else record["dictionary"]
        warn(
            f"the dictionary {name} has changed since {model.path} was trained, so new or renamed "
            "translations may be chosen badly. Train the model again."
        )


def stored_placement(model: Model, mode: Mode | None) -> Placement:
    """Where the model runs if no flag says. It replaces only rules that it was measured against."""
    placement = Placement(model.metadata["summary"].get("placement", Placement.AFTER_RULES))
    if placement is Placement.AFTER_RULES or not mode:
        return placement
    # Another standard's rules are what keeps its own words.
    if _misfit(model.metadata["languages"], mode):
        return Placement.AFTER_RULES
    # Another build's rules may choose between entries that the model has never seen.
    return Placement.BEFORE_RULES if _dictionary_changed(model, mode) else placement


def _misfit(record: LanguageRecord, mode: Mode) -> str | None:
    """Return the end of the warning, or None if the model fits."""
    trained_for = record["pair"]
    if not trained_for or standards(trained_for) == standards(mode.name) or _is_alias(record, mode):
        return None
    if direction(trained_for) == direction(mode.name):
        return ", which is another written standard. "
    if direction(trained_for) == direction(mode.name)[::-1]:
        return ", which is the other direction. "
    return ". "


def _is_alias(record: LanguageRecord, mode: Mode) -> bool:
    if record["pipeline_checksum"] == pipeline_checksum(mode):
        return True
    # The checksum may be unknown, or older than the pipeline that both names now stand for.
    for directory in (mode.path.absolute().parent.parent, None):
        try:
            other = find_mode(record["pair"] or "", directory)
        except ApertiumError:
            continue
        return pipeline_checksum(other) == pipeline_checksum(mode)
    return False


def _dictionary_changed(model: Model, mode: Mode | None) -> bool:
    record = model.metadata["languages"]
    if not (then := record["dictionary_checksum"]):
        return False
    if record["pair"]:
        now = bidix_checksum(mode) if mode else None
    else:
        try:
            now = file_checksum(find_dictionary(record["dictionary"] or ""))
        except LexselError:
            now = None
    return now not in (None, then)
