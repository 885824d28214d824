"""The step before the generator writes a user's words, and closes the gaps of dropped ones."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_fails, output_of, run

from lexsel_rbmt.stream.dropped_words import IN_SENTENCE, MARK, TRIM_AFTER, TRIM_BEFORE
from lexsel_rbmt.stream.notes import MAX_HELD_UNITS, Note, read_notes, with_note

STOP = b"^.<sent>$"
ROUTERS = ((("n", "m", "sg"), "enrutador"), (("n", "m", "pl"), "enrutadores"))
VERB = ((("vblex", "inf"), "tokenizar"), (("+lo", "prn", "f"), "la"), (("+lo", "prn", "m"), "lo"))


def transferred(candidate, note, change=str):
    """The unit as transfer hands it on: without its source, and perhaps in other capitals."""
    noted = with_note(f"^x/{candidate}$".encode(), note).decode()
    lemma, bracket, tags = noted.removeprefix("^x/").partition("<")
    return f"^{change(lemma)}{bracket}{tags}".encode()


def read(stream):
    return b"".join(read_notes([stream])).decode()


@pytest.mark.parametrize(
    ("candidate", "note", "change", "expected"),
    [
        # The generator has these, and gets them back with the user's capitals.
        ("DNI<n><m><sg>", Note("DNI"), str.lower, "^DNI<n><m><sg>$"),
        ("iPhone<n><m><sg>", Note("iPhone"), str.capitalize, "^iPhone<n><m><sg>$"),
        # It lacks these, so they become finished text in the form that transfer asks for.
        ("enrutador<n><m><pl>", Note("enrutador", True, ROUTERS), str, "enrutadores"),
        ("enrutador<n><m><sg>", Note("enrutador", True, ROUTERS), str.capitalize, "Enrutador"),
        ("enrutador<n><m><pl>", Note("enrutador", True, ROUTERS), str.upper, "ENRUTADORES"),
        ("DNI<n><m><pl>", Note("DNI", True, ((("n", "m", "pl"), "DNIs"),)), str, "DNIs"),
        ("tokenizar<vblex><inf>+lo<prn><f>", Note("tokenizar", True, VERB), str, "tokenizarla"),
        (r"E\/S<n><f><sg>", Note("E/S", True), str.lower, r"E\/S"),
    ],
)
def test_a_users_word_is_written_as_its_note_says(candidate, note, change, expected):
    assert read(transferred(candidate, note, change)) == expected


def test_finished_text_closes_its_wordbound_blank():
    unit = transferred("enrutador<n><m><sg>", Note("enrutador", True))
    assert read(b"[[t:b:1]]" + unit + b" ^y<cnjcoo>$") == "[[t:b:1]]enrutador[[/]] ^y<cnjcoo>$"


def test_a_damaged_note_is_taken_off_and_the_word_stays():
    assert read(f"^casa{MARK}78ff<n>$".encode()) == "^casa<n>$"


@pytest.mark.parametrize(
    ("pieces", "expected"),
    [
        ([b"^a$  ^b$", IN_SENTENCE, STOP], "^a$ ^b$^.<sent>$"),
        ([b"^a$ ", TRIM_BEFORE, IN_SENTENCE, STOP], "^a$^.<sent>$"),
        ([IN_SENTENCE, TRIM_AFTER, b'" ^a$"', STOP], '"^a$"^.<sent>$'),
        # Spaces that the user wrote are in a superblank, or in a sentence with no mark.
        ([b"^a$[  ]^b$  ^c$", IN_SENTENCE, STOP], "^a$[  ]^b$ ^c$^.<sent>$"),
        ([b"^a$  ^b$", STOP, IN_SENTENCE, b" ^c$"], "^a$  ^b$^.<sent>$ ^c$"),
        # Transfer has moved a word into the gap, and two words must not run together.
        ([b"^a$", TRIM_BEFORE, b" ^b$", STOP], "^a$ ^b$^.<sent>$"),
    ],
)
def test_a_dropped_word_takes_its_space_along(pieces, expected):
    assert read(b"".join(pieces)) == expected


PIECES = [b"^a<n>$", b" ", b"  ", STOP, b"\0", b"[x]", b"\\", b"^", b"\xff"]


@given(st.lists(st.sampled_from(PIECES)))
def test_a_stream_without_notes_passes_unchanged(pieces):
    assert b"".join(read_notes(pieces)) == b"".join(pieces)


@given(st.lists(st.sampled_from([*PIECES, IN_SENTENCE, TRIM_AFTER, TRIM_BEFORE])))
def test_it_does_not_depend_on_how_the_input_is_cut(pieces):
    assert b"".join(read_notes(pieces)) == b"".join(read_notes([b"".join(pieces)]))


def test_it_holds_nothing_back_past_a_nul_and_little_without_one():
    assert next(read_notes(iter([b"^a$ ^b$\0"]))) == b"^a$ ^b$\0"
    assert next(read_notes(iter([b"^a$ " * (MAX_HELD_UNITS + 1)]))).startswith(b"^a$ ")


def test_the_command():
    assert output_of("lexsel-proc", "-z", "--read-notes", stdin=b"^a$  " + IN_SENTENCE) == "^a$ "
    assert_fails(run("lexsel-proc", "--read-notes", "eng-spa"), 2, "takes no model")
