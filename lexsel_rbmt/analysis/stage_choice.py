"""Which model a command runs on a pair, with which settings, and where beside the pair's rules."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from lexsel_rbmt.analysis.built_in_models import built_in_model, built_in_models
from lexsel_rbmt.analysis.model_fit import training_command, warn_of_misfit
from lexsel_rbmt.apertium.modes import Mode, direction, find_mode, standards
from lexsel_rbmt.apertium.own_stage import own_stage
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.errors import ApertiumError, InputError, UsageError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.learned import LearnedWords
from lexsel_rbmt.scorers.corrections import entries_of
from lexsel_rbmt.scorers.loading import load_model
from lexsel_rbmt.selection.selector import Selector

_METHOD_OPTIONS = {"method", "scorers"}


class StageChoice:
    """The model is the one named, or else the mode's own, or else the pair's built-in one.

    `model` is None if the pair has none of these. The pair defaults to the model's, and `mode` is
    None if that is not at hand. `options` are keywords of `Selector`, and go over the mode's own.
    """

    def __init__(
        self,
        pair: StrPath | None = None,
        directory: StrPath | None = None,
        model: StrPath | None = None,
        replace_rules: bool = False,
        before_rules: bool = False,
        no_extend: bool = False,
        **options: Any,
    ) -> None:
        asked = Placement.asked(replace_rules, before_rules)
        self.mode: Mode | None = find_mode(pair, directory) if pair else None
        if self.mode:
            self.mode.slot()
        own = own_stage(self.mode) if self.mode and model is None else None
        if self.mode and model is None:
            model = (own and own.model) or built_in_model(self.mode)
        self.model: Model | None = None if self.mode and model is None else load_model(model)

        # Each of these two names the method, so either one goes over both.
        overridden = _METHOD_OPTIONS if _METHOD_OPTIONS & options.keys() else set()
        kept = {k: v for k, v in own.options.items() if k not in overridden} if own else {}
        self.options: dict[str, Any] = kept | options
        # None leaves it to the model. A mode's own stage says for itself.
        extend: bool | None = self.options.pop("extend", False if own else None)
        self._extend = False if no_extend else extend
        self.other_flags = own.other_flags if own else []
        self.placement = asked or (own.placement if own else Placement.AFTER_RULES)

        if self.model:
            # A bad flag is reported now, and not from inside the pipeline.
            Selector(self.model, **self.options)
            if not self.mode and (trained_for := self.model.metadata["languages"]["pair"]):
                with suppress(ApertiumError):
                    self.mode = find_mode(trained_for, directory)
            warn_of_misfit(self.model, self.mode)
        elif self.mode:
            warn(
                f"{self.mode.name} has no built-in model, so the pair's own choices stand. "
                f"Train one with {training_command(self.mode)}, and name it with --model. "
                f"Built in: {', '.join(built_in_models())}."
            )
        if self.placement is Placement.BEFORE_RULES and not (self.mode and self.mode.rules()):
            self.placement = Placement.AFTER_RULES

    @property
    def extend(self) -> bool:
        if self._extend is None:
            return bool(self.model and LearnedWords.of(self.model))
        return self._extend

    @property
    def replace_rules(self) -> bool:
        return self.placement is Placement.REPLACE_RULES

    def first_options(self) -> dict[str, Any] | None:
        """Keywords of `Selector` for the stage before the rules, if there is one."""
        if self.placement is Placement.BEFORE_RULES:
            # Training judged this stage without learned candidates. Only corrections need them.
            needs_learned = self.model and _corrects_to_learned(self.model)
            options = self._deciding_options() if needs_learned else self.options
            return options | {"before_rules": True}
        return self._deciding_options() if self.placement is Placement.RULES_LAST else None

    def last_options(self) -> dict[str, Any] | None:
        """Keywords of `Selector` for the stage after the rules or in their place, if any."""
        return None if self.placement is Placement.RULES_LAST else self._deciding_options()

    def selectors(self) -> tuple[Selector | None, Selector | None]:
        """Those two stages."""
        first, last = (
            Selector(self.model, **options) if self.model and options is not None else None
            for options in (self.first_options(), self.last_options())
        )
        return first, last

    def _deciding_options(self) -> dict[str, Any]:
        return self.options | ({"extend": True} if self.extend else {})


def named_model(name: str | None, pair: str | None = None, directory: str | None = None) -> Model:
    """The model in the file `name`, or the built-in one of the pair that either argument names."""
    models = built_in_models()

    def built_in(name: str) -> Path | None:
        return models.get("-".join(standards(name))) or models.get("-".join(direction(name)))

    if name is not None and pair is not None:
        raise UsageError("give MODEL or --pair, not both.")
    if pair is None:
        is_name = name and re.fullmatch(r"\w+-\w+", name) and not os.path.exists(name)
        return load_model((is_name and built_in(name or "")) or name)
    try:
        mode = find_mode(pair, directory)
    except ApertiumError:
        # A built-in model can be shown without its pair.
        if path := built_in(pair):
            return load_model(path)
        raise
    own = own_stage(mode)
    if found := (own and own.model) or built_in_model(mode):
        return load_model(found)
    raise InputError(
        f"{mode.name} has no built-in model. Train one with {training_command(mode)}. "
        f"Built in: {', '.join(models)}."
    )


def _corrects_to_learned(model: Model) -> bool:
    words = LearnedWords.of(model)
    return any(
        translation.word == entry["label"]
        for entry in entries_of(model)
        if entry["word"] in words
        for translation in words[entry["word"]].translations
    )
