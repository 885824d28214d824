"""Where the translation of an unknown word fits.

Transfer passes such a word by, so it neither moves it nor makes other words agree with it. A place
is a form of the translation, a side, and the tags of the source word on that side. For example,
training may find that a `<n><f><sg>` fits with `<pr>` on its left, but not with `<adj>` there.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from lexsel_rbmt.model.edits import Places
from lexsel_rbmt.stream.scanner import BREAK, NUL
from lexsel_rbmt.stream.units import parse_unit, tag_text

# The translation's tags, the side, and the neighbour's tags. Tags are as a stream writes them.
Place = tuple[str, Literal["left", "right"], str]
# Stands for the neighbour's tags at either end of a sentence.
NO_NEIGHBOUR = "edge"


class PlaceCheck:
    """A model's `Places`, ready to be looked up."""

    def __init__(self, places: Places) -> None:
        self._forms = {form.tags: form for form in places.forms}
        self._needs_agreement = places.needs_agreement()

    def agreement(self, form: str, left: bytes, right: bytes) -> Mapping[str, str] | None:
        """Return None unless a translation with the tags `form` fits between these two units.

        Otherwise return the tags to replace in the left one, of which there may be none.
        """
        left_tags, readings = neighbour_tags(left), parse_unit(left).readings
        # An unknown word that has just been translated counts as the known word that it is like.
        if not left_tags and len(readings) == 2:
            facts = self._forms.get(tag_text(readings[1].tags))
            left_tags = facts.source_tags if facts else left_tags
        needs_agreement = self._look_up((form, "left", left_tags))
        fits_right = self._look_up((form, "right", neighbour_tags(right))) is not None
        if needs_agreement is None or not fits_right or form not in self._forms:
            return None
        if not needs_agreement:
            return {}
        # A neighbour that was left undecided must stay as it is.
        agreement = dict(self._forms[form].agreement)
        return agreement if len(readings) == 2 or not agreement else None

    def _look_up(self, place: Place) -> bool | None:
        found = self._needs_agreement.get(place_key(place))
        return self._needs_agreement.get(place_key(pooled(place))) if found is None else found


def neighbour_tags(unit: bytes) -> str:
    """The tags by which a neighbour is known among the places."""
    tags = parse_unit(unit).readings[0].tags
    return NO_NEIGHBOUR if unit in (NUL, BREAK) or "sent" in tags else tag_text(tags)


def pooled(place: Place) -> Place:
    """The place that stands for every neighbour with this one's part of speech."""
    form, side, tags = place
    return form, side, f"{tags.partition('>')[0]}*"


@lru_cache(4096)
def place_key(place: Place) -> int:
    # Imported late, as it loads OpenSSL, and many streams have no unknown word to translate.
    from hashlib import blake2b

    return int.from_bytes(blake2b(" ".join(place).encode(), digest_size=7).digest(), "little")
