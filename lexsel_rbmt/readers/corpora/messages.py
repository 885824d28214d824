"""A program's messages as plain text, without placeholders, markup or shortcut keys."""

import re

_PLACEHOLDERS = [
    # Symfony's %count%, LibreOffice's %PRODUCTNAME and Qt's %L1.
    r"%[A-Za-z_]{3,40}%(?![\w%(])|%[A-Z][A-Z_]{2,40}\b|%L\d\b",
    # C, Python and Ruby: %s, %2$-5.*lu, %(who)r, %<who>s, %<PRIu64>. After a digit, as in
    # Hungarian's 50%-a, the sign is more likely a percentage.
    r"(?<!\d)%(\([^()]{1,60}\)|<\w{1,60}>|\d{1,2}\$)?[-+#0'I]{0,4}(\*(\d\$)?|\d{1,4})?"
    r"(\.(\*(\d\$)?|\d{0,4}))?(<PRI\w{1,12}>|(hh|ll|[hlLqjzZt])?[A-Za-z@])",
    r"%(\d\$)?[sd](?![a-z])|%<\w{1,60}>",
    # Qt's %1, and the $1, $(name) and $NAME of shells.
    r"%\d\b|\$\d\b|\$\(\w{1,60}\)|\$[A-Z][A-Z_]{2,40}\b",
    # In braces: {}, {0:>8.2f}, {who!r}, {0,number}, %{who}, ${who} and {{ who }}.
    r"\{\{ ?[\w.$|-]{1,60} ?\}\}|[$%#]?\{[\w.\[\]$]{0,60}([!:,][^{}]{0,30})?\}",
    # Tags.
    r"</?[a-zA-Z][^<>]{0,200}>",
]
# %% is a percent sign, and is matched so that its second half begins no placeholder.
_PLACEHOLDER = re.compile("|".join(["%%", *_PLACEHOLDERS]))
_ACCELERATOR = re.compile(r"\([_&~]\w\)|[_&~](?=[^\W_])(?!\w{1,30};)")
# ICU's `{count, plural, one {…} other {…}}` holds several messages, which the sides need not share.
_CHOICE = re.compile(r"\{ ?\w{1,60} ?, ?(plural|select|selectordinal) ?,")
_MAX_LABEL_WORDS = 6


def interface_text(text: str) -> str:
    """Return the message's words: `_Open %s` gives `Open`."""
    if _CHOICE.search(text):
        return ""
    text = _PLACEHOLDER.sub(lambda found: "%" if found[0] == "%%" else " ", text)
    if len(marks := list(_ACCELERATOR.finditer(text))) == 1 and _is_shortcut(marks[0], text):
        text = _ACCELERATOR.sub("", text)
    return re.sub(r" (?=[,.](?: |$))", "", " ".join(text.split()))


def _is_shortcut(mark: re.Match[str], text: str) -> bool:
    """Inside a word, the mark counts only in a label such as `E&xit`, and so not in `R&D`."""
    before, after = text[: mark.start()][-1:], text[mark.end() :][:1]
    is_label = len(text.split()) <= _MAX_LABEL_WORDS and not re.search(r"[^.][.!?]$", text)
    return mark[0][0] == "(" or not before.isalnum() or (is_label and after.islower())
