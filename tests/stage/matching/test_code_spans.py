"""No edit of any kind applies in a stretch of code."""

import pytest
from edit_support import offer, output, phrase
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from lexsel_rbmt import Selector
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import Force, Origin, Term
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.stage.decider import Decider
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.matching.code_spans import MAX_SPAN

OTHER = "^of<pr>/de<pr>$"
# For each kind of edit: some units, and the word that it gives them.
KINDS = {
    "learned word": ("^soup<n><sg>/sopa<n><f><sg>$ ^salty<adj><sint>/salobre<adj><mf>$", "salado"),
    "phrase": ("^even<adv>/incluso<adv>$ ^so<adv>/tan<adv>$", "aun"),
    "term": ("^file<n><sg>/lima<n><f><sg>$", "fichero"),
}


@pytest.fixture(scope="module")
def selector():
    model = read_model("eng-spa")
    term = offer("file<n>", "lima<n>", output("fichero", "n", "n m"), Origin.USER)
    edits = [
        *EditTable(model).of_word("salty<adj>", Force.OFFER),
        phrase("even<adv> so<adv>", output("aun", "adv"), None),
        replace(term, force=Force.SETTLE, term=Term("file", "fichero", 0, "file<n>")),
    ]
    return Selector(with_edits(model, edits), join_terms=True)


def stream(shape, units):
    """`@` stands for the units, and `_` for some other word."""
    return f"_ {shape} _ _ _".replace("_", OTHER).replace("@", units).encode()


CODE = [
    r"\{\{ @ \}\}",
    r"\{% _ @ _ %\}",
    r"\<%= @ %\>",
    "`_ @ _`",
    "```[\n]_ @ _[\n]```",
    r"[<code>]_ @ _[<\/code>]",
    r"[<PRE class=x>]_ _ @ _[<\/PRE>]",
]
PROSE = [
    "@",
    r"\{\{ _ \}\} @ \{\{ _ \}\}",
    "`_` @ `_`",
    r"[<code>]_[<\/code>] @",
    r"[<b>]_ @ _[<\/b>]",
    # In LaTeX, braces within formatting enclose prose.
    r"[\\emph\{]_ @ _[\}]",
    # A sign that never closes, or not soon, and an element that a new text leaves open.
    r"\{ @",
    r"\{ @" + " _" * MAX_SPAN + r" \}",
    "[<code>]_\0_ @",
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [*CODE, *PROSE])
def test_what_is_code(selector, kind, shape):
    units, word = KINDS[kind]
    assert (word.encode() in selector.select(stream(shape, units))) == (shape in PROSE)


def test_a_word_that_transfuse_binds_to_code_is_code(selector):
    units, word = KINDS["term"]
    assert word.encode() not in selector.select(stream("[[t:code:x1]]@", units))
    assert word.encode() in selector.select(stream("[[t:b:x1]]@", units))


@given(st.lists(st.sampled_from([*CODE, *PROSE, "^.<sent>/.<sent>$"])), st.integers(1, 300))
def test_it_does_not_depend_on_how_the_input_is_cut(selector, shapes, size):
    data = stream(" ".join(shapes), KINDS["term"][0])
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    assert b"".join(selector.select_stream(pieces)) == selector.select(data)


def test_a_decider_forgets_the_code_of_an_earlier_stream():
    decider, units = Decider(Decoder("eng-spa", extend=True)), KINDS["learned word"][0]
    decider.decide_whole(stream("[<code>]" + " _" * 500, units))
    assert b"salado" in b"".join(filter(None, decider.decide_whole(stream("@", units)).units))
