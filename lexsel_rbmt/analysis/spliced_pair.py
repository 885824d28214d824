"""A pair with the stage in its slot."""

from pathlib import Path
from typing import Any

from lexsel_rbmt.apertium.modes import find_mode, languages
from lexsel_rbmt.apertium.splice import write_mode
from lexsel_rbmt.errors import UsageError, warn
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.scorers.loading import load_model
from lexsel_rbmt.selection.selector import Selector


class SplicedPair:
    """A bad model or flag is reported on making one, and not from inside the pipeline.

    The pair defaults to the model's. `options` are keywords of `Selector`.
    """

    def __init__(
        self,
        pair: StrPath | None = None,
        directory: StrPath | None = None,
        model: StrPath | None = None,
        replace_rules: bool = False,
        **options: Any,
    ) -> None:
        self._path, self._options, self.replace_rules = model, options, replace_rules
        mode = find_mode(pair, directory) if pair else None
        self.selector = Selector(loaded := load_model(model), **options)
        trained_for = loaded.metadata["languages"]["pair"]
        if not (mode or trained_for):
            raise UsageError("the model does not name its pair. Add --pair.")
        self.mode = mode or find_mode(trained_for or "", directory)
        if trained_for and languages(trained_for) != languages(self.mode.name):
            warn(
                f"the model is for {trained_for}, not {self.mode.name}. "
                f"Train one with `lexsel train --pair {self.mode.name}`, and name it with --model."
            )

    def write(self, folder: StrPath) -> Path:
        """Write the mode under `folder`, and return its path."""
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in self._options.items()]
        return write_mode(self.mode, folder, self._path, flags, self.replace_rules)
