"""A language that is not listed gets its negating words from the bidix, or else a warning."""

from support import side

from lexsel_rbmt.edits.meaning.negating_words import completed_negating_words

TEXT = side(
    "^nay<adv>/not<adv>$ ^nevermore<adv>/never<adv>/ever<adv>$ ^soon<adv>/early<adv>$",
    "^void<n>/nothing<n>$ ^nope<adv>/@nope<adv>$",
)


def test_the_bidix_gives_the_words_of_a_source_that_is_not_listed():
    target = ["not", "never", "nothing"]
    assert completed_negating_words([[], target], TEXT) == [["nay", "nevermore"], target]


def test_and_those_of_a_target():
    source = ["nay", "nope"]
    assert completed_negating_words([source, []], TEXT) == [source, ["not"]]


def test_nothing_is_made_up_if_neither_is_listed():
    assert completed_negating_words([[], []], TEXT) == [[], []]
