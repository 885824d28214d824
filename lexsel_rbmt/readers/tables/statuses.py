"""What a row's other cells say about its text: that it is forbidden, a draft, or a verb."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lexsel_rbmt.readers.tables.headings import Heading
from lexsel_rbmt.readers.tables.vocabulary import is_missing, look_up

# The keys of the vocabulary's `statuses`.
FORBIDDEN = "forbidden"
UNTRANSLATABLE = "untranslatable"
UNFINISHED = "unfinished"
NEW = "new"
PREFERRED = "preferred"
ACCEPTED = "accepted"
# A glossary's or a dictionary's translation with one of these is not used.
UNWANTED = {FORBIDDEN, UNFINISHED}
# A sentence with one of these is no example of a translation.
UNUSABLE = UNWANTED | {UNTRANSLATABLE, NEW}


class Note(NamedTuple):
    """A cell beside a text, with its heading. TBX's notes are the same thing."""

    heading: Heading
    value: str


def status_of(value: str) -> str:
    """Return the status that a word such as `needs-review` stands for, or else an empty string."""
    return look_up("statuses", value)


def statuses_in(notes: Iterable[Note]) -> set[str]:
    found: set[str] = set()
    for heading, value in notes:
        answer = look_up("answers", value)
        if heading.attribute in ("status", "flags"):
            found.update(map(status_of, re.split("[,;|]", value)))
        elif answer:
            found.add(
                status_of(heading.name) if answer == "yes" else look_up("denials", heading.name)
            )
        elif heading.attribute == "note" and status_of(value) in (FORBIDDEN, UNTRANSLATABLE):
            # A comment counts only if it says nothing else, as `do not use` does.
            found.add(status_of(value))
    return found - {""}


def unknown_status(notes: Iterable[Note]) -> str:
    """Return the first value in a column of statuses that the vocabulary lacks, if there is one."""
    own = (note for note in notes if note.heading.attribute == "status")
    return next((n.value for n in own if not (is_missing(n.value) or statuses_in([n]))), "")


def attribute_in(notes: Iterable[Note], attribute: str, section: str) -> str:
    """Return what the first note with this attribute says, as a key of the vocabulary's section."""
    own = (look_up(section, value) for heading, value in notes if heading.attribute == attribute)
    return next(filter(None, own), "")
