"""The exceptions that lexsel raises. Each message gives the cause and the remedy."""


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
