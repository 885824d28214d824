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
    def asked(cls, replace_rules: bool, before_rules: bool) -> "Placement | None":
        if replace_rules and before_rules:
            raise UsageError("--before-rules keeps the rules that --replace-rules drops. Give one.")
        return cls.REPLACE_RULES if replace_rules else cls.BEFORE_RULES if before_rules else None
