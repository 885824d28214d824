"""Which model a command runs on a pair, with which settings, and where beside the pair's rules."""

from contextlib import suppress
from typing import Any

from lexsel_rbmt.apertium.modes import Mode, find_mode
from lexsel_rbmt.apertium.own_stage import own_stage
from lexsel_rbmt.apertium.pair.built_in_models import built_in_model
from lexsel_rbmt.apertium.pair.model_fit import check_fit, stored_placement, training_command
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.errors import ApertiumError, InputError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import Model, built_in_path
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stage.selector import Selector

_METHOD_OPTIONS = {"method", "scorers"}
_LISTED = "`lexsel info` lists the built-in ones."


def choose_stage(
    pair: StrPath | None = None,
    directory: StrPath | None = None,
    model: StrPath | None = None,
    replace_rules: bool = False,
    before_rules: bool = False,
    no_extend: bool = False,
    needs_model: bool = True,
    after_rules: bool = False,
    **options: Any,
) -> tuple[Stage, Mode | None]:
    """Return the stage that a command's flags ask for, and the pair's mode if that is at hand.

    The model is the one named, or else the mode's own, or else the pair's built-in one. The pair
    defaults to the model's. `options` are keywords of `Selector`, and replace the mode's own.
    """
    asked = Placement.asked(after_rules, replace_rules, before_rules)
    mode, own = find_mode(pair, directory) if pair else None, None
    if mode:
        mode.slot()
    if mode and model is None:
        own = own_stage(mode)
        if (model := (own and own.model) or built_in_model(mode)) is None:
            if needs_model:
                warn(
                    f"{mode.name} has no built-in model, so the pair's own choices stand. "
                    f"Train one with {training_command(mode)}, and name it with --model. "
                    f"{_LISTED}"
                )
            return Stage(None, asked or Placement.AFTER_RULES), mode
    loaded = load_model(model)
    if own:
        # Both of these name the method, so giving either one replaces both.
        replaced = _METHOD_OPTIONS if _METHOD_OPTIONS & options.keys() else set()
        options = {k: v for k, v in own.options.items() if k not in replaced} | options
    extend = options.pop("extend", False if own else None)
    if no_extend:
        extend, options = False, {k: v for k, v in options.items() if k != "join_terms"}
    elif options.get("join_terms"):
        extend = True
    # A bad flag is reported now, and not from inside the pipeline.
    Selector(loaded, **options)
    if not mode and (trained_for := loaded.metadata["languages"]["pair"]):
        with suppress(ApertiumError):
            mode = find_mode(trained_for, directory)
    check_fit(loaded, mode)
    placement = asked or (own.placement if own else stored_placement(loaded, mode))
    # Only the model's own method has been compared with the rules.
    is_untried = not (asked or own) and _METHOD_OPTIONS & options.keys()
    if placement is Placement.BEFORE_RULES and (is_untried or not (mode and mode.rules())):
        placement = Placement.AFTER_RULES
    return Stage(loaded, placement, extend, options, own.other_flags if own else ()), mode


def stage_in_pair(directory: StrPath | None = None, **choice: Any) -> tuple[Stage, Mode]:
    """As `choose_stage`, for a command that cannot do without the pair."""
    stage, mode = choose_stage(directory=directory, **choice)
    trained_for = stage.model.metadata["languages"]["pair"] if stage.model else None
    if not (mode or trained_for):
        raise UsageError("the model does not name its pair. Add --pair.")
    return stage, mode or find_mode(trained_for or "", directory)


def named_model(name: str | None, pair: str | None = None, directory: str | None = None) -> Model:
    """The model in the file `name`, or the built-in one of the pair that either argument names."""
    if name is not None and pair is not None:
        raise UsageError("give MODEL or --pair, not both.")
    if pair is None:
        return load_model(name)
    try:
        mode = find_mode(pair, directory)
    except ApertiumError:
        # A built-in model can be shown without its pair.
        if path := built_in_path(pair):
            return load_model(path)
        raise
    own = own_stage(mode)
    if found := (own and own.model) or built_in_model(mode):
        return load_model(found)
    raise InputError(
        f"{mode.name} has no built-in model. Train one with {training_command(mode)}. {_LISTED}"
    )
