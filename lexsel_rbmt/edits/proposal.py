"""What an origin hands to the rest of the road: a translation that has no tags and no trial yet."""

from typing import NamedTuple

from lexsel_rbmt.stream.units import Reading


class Choice(NamedTuple):
    """A source word, and the translation that an edit would give it."""

    word: str
    # In its commonest form. It has no lemma if the word is dropped.
    target: Reading
    # The target's lemma as a stream would write it, but without escapes.
    lemma: str = ""
    # The target word as the bitext has it, which may differ: `sentir<vblex>` for `sentirse`.
    linked: str = ""
    # Whether the target is written with just its own tags, whatever the source word's form.
    is_fixed: bool = False
    # The faulty entry of the dictionary whose place it would take, such as `evento<n><f>`.
    replaces: str = ""


class Proposal(NamedTuple):
    """A new candidate for one word, and how often the bitext links the two."""

    choice: Choice
    links: int = 0
