"""The exceptions that lexsel raises. Each message gives the cause and the remedy."""

import warnings


class LexselError(Exception):
    """The root of all of lexsel's errors."""


class UsageError(LexselError):
    """Arguments that are out of range or do not go together."""


class InputError(LexselError):
    """A corpus, stream or list that cannot be used."""


class ModelError(LexselError):
    """A model file that is missing, damaged or too new."""


class ApertiumError(LexselError):
    """A mode that cannot be found or read, or a pipeline program that failed."""


class LexselWarning(UserWarning):
    """Something that the user should know, though the work goes on."""


class ArgumentError(UsageError, TypeError):
    """A Python call with an argument that does not exist, or of the wrong type."""


def warn(message: str) -> None:
    warnings.warn(message, LexselWarning, stacklevel=2)
