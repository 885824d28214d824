"""A pair with the stage in its slot."""

from pathlib import Path
from typing import Any

from lexsel_rbmt.analysis.built_in_models import DEFAULT_PAIR, built_in_models
from lexsel_rbmt.analysis.stage_choice import StageChoice
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.splice import write_mode, write_stock_mode
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import StrPath


class SplicedPair:
    """Takes what `StageChoice` does, but must have a mode."""

    def __init__(
        self, pair: StrPath | None = None, directory: StrPath | None = None, **choice: Any
    ) -> None:
        self.stage = stage = StageChoice(pair, directory, **choice)
        trained_for = stage.model.metadata["languages"]["pair"] if stage.model else None
        if not (stage.mode or trained_for):
            raise UsageError("the model does not name its pair. Add --pair.")
        self.mode = stage.mode or find_mode(trained_for or "", directory)

    def write(self, folder: StrPath, tried: bool = False) -> Path:
        """Write the mode under `folder`, and return its path. With no model it is the stock one."""
        stage = self.stage
        if stage.model is None:
            return write_stock_mode(self.mode, folder, tried)
        # lexsel-proc finds its default by itself, wherever lexsel is installed later.
        is_default = Path(stage.model.path) == built_in_models().get(DEFAULT_PAIR)
        model = None if is_default else stage.model.path
        first, last = map(self._flags, (stage.first_options(), stage.last_options()))
        return write_mode(self.mode, folder, model, last, stage.replace_rules, first, tried)

    def _flags(self, options: dict[str, Any] | None) -> list[str] | None:
        if options is None:
            return None
        flags = [
            f"--{name.replace('_', '-')}{'' if value is True else f'={value}'}"
            for name, value in options.items()
        ]
        return [*self.stage.other_flags, *flags]
