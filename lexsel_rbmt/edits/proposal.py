"""What an origin hands to the rest of the road: a translation that has no tags and no trial yet."""

from typing import NamedTuple

from lexsel_rbmt.stream.units import Reading


class Choice(NamedTuple):
    """A source word, and the translation that an edit would give it."""

    # As `Reading.word` names it, such as `salty<adj>`. The training text must have it.
    word: str
    # In its commonest form. It has no lemma if the word is dropped.
    target: Reading
    # The target's lemma as a stream would write it, but without escapes. Empty for a dropped word.
    lemma: str = ""
    # The target word that the bitext links it to, if any. That may be spelt otherwise:
    # `sentir<vblex>` for `sentirse`. The checks of meaning look at those links.
    linked: str = ""
    # Whether the target is written with just its own tags, whatever the source word's form.
    is_fixed: bool = False
    # The faulty entry of the dictionary whose place it would take, such as `evento<n><f>`.
    replaces: str = ""


class Proposal(NamedTuple):
    """A new candidate for one word, and how often the bitext links the two."""

    choice: Choice
    links: int = 0
