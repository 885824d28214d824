"""Where the stage stands beside a pair's own rules."""

from enum import StrEnum

from lexsel_rbmt.errors import UsageError


class Placement(StrEnum):
    """The stage's place beside the pair's own rules."""

    AFTER_RULES = "after-rules"
    REPLACE_RULES = "replace-rules"
    # One stage decides what the model is clearly better at, and another what the rules leave.
    BEFORE_RULES = "before-rules"
    # The rules get what the stage leaves. No flag asks for this, but a pair's own mode may have it.
    RULES_LAST = "rules-last"

    @classmethod
    def asked(cls, after: bool, replace: bool, before: bool) -> "Placement | None":
        """The one whose flag was given."""
        flags = {cls.AFTER_RULES: after, cls.BEFORE_RULES: before, cls.REPLACE_RULES: replace}
        given = [placement for placement, is_given in flags.items() if is_given]
        if len(given) > 1:
            raise UsageError(f"--{given[0]} and --{given[1]} are two places. Give one.")
        return given[0] if given else None
