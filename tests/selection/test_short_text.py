"""The shortcuts give what the general way does."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from support import DICTIONARY, ROOT, stream

from lexsel_rbmt import Selector
from lexsel_rbmt.scorers import SCORERS
from lexsel_rbmt.scorers.loading import load_model
from lexsel_rbmt.selection import filter as filter_module
from lexsel_rbmt.selection.decoder import Decoder
from lexsel_rbmt.selection.decoding import decode
from lexsel_rbmt.selection.features import TextBatch
from lexsel_rbmt.selection.short_search import CloseCall, decide_units
from lexsel_rbmt.selection.short_text import short_units
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import UnitTypes
from lexsel_rbmt.stream import scanner
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_unit

BY_UNIT = ["frequency", "target-frequency", "hmm1", "hmm2", "maxent", "memm", "questions"]
BY_UNIT += ["association", "cooccurrence", "neighbours", "order", "faults", "corrections"]
WORDS = st.lists(
    st.sampled_from([*DICTIONARY, "the", "is", ".", "x:y,z", "bank:banco,new"]), max_size=30
)
REAL = sorted(set(scan((ROOT / "data/demo/eng-spa.stream").read_bytes()).units) - {b""})


@pytest.fixture(scope="module", params=["toy", "built-in", "extended"])
def case(request, full_model):
    """A decoder, and streams that its model knows."""
    if request.param == "toy":
        streams = WORDS.map(lambda words: stream(" ".join(words)).encode())
        return Decoder(full_model, scorers=BY_UNIT), streams
    streams = st.lists(st.sampled_from(REAL), max_size=30).map(b" ".join)
    return Decoder(extend=request.param == "extended"), streams


def test_every_scorer_that_scores_units_is_compared(full_model):
    assert {name for name in SCORERS if "Scorer." not in str(SCORERS[name].score_unit)} == set(
        BY_UNIT
    )
    assert Decoder(full_model, scorers=BY_UNIT).mix.scores_units and Decoder().mix.scores_units


@settings(max_examples=150)
@given(st.data())
def test_units_score_and_decide_as_a_batch_does(case, data):
    decoder, streams = case
    types = decoder.unit_types()
    text = Text.segment(types, types.number(scan(data.draw(streams)).units))
    units = short_units(types, text.tokens.tolist())
    assert [unit.position for unit in units] == text.ambiguous().tolist()
    if units:
        batch = TextBatch(text, text.ambiguous())
        for scorer in decoder.mix.scorers:
            ours = np.concatenate([scorer.score_unit(unit) for unit in units])
            np.testing.assert_allclose(ours, scorer.score(batch), 0, 1e-5, err_msg=scorer.name)
        (decoded,) = decode(decoder.mix, text, text.ambiguous(), 3)
        try:
            assert decide_units(decoder.mix, units, 3) == decoded.answers.tolist()
        except CloseCall:
            reject()


def test_a_request_needs_no_batch_and_a_tie_gets_one(model, monkeypatch):
    calls = []
    monkeypatch.setattr(filter_module, "decode", lambda *a: calls.append(1) or decode(*a))
    sentence, selector = "the river bank=orilla old=viejo is here .", Selector(model, method="memm")
    assert (
        selector.select(f"{stream(sentence)}\0[a]\0".encode()).decode()
        == f"{stream(sentence, True)}\0[a]\0"
    )
    assert not calls
    assert selector.select(b"^x/y/z$") == b"^x/y$" and calls


def test_an_ordinary_unit_takes_the_shortcut():
    unit, types = b"^party<n><sg>/fiesta<n><f><sg>$", UnitTypes(VOCABULARIES)
    assert types._plain_row(unit) == types._parsed_row(parse_unit(unit), True)


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            ["a", "Party", "É", "e\u0301", "*", "<n>", "<sent>", "<>", "/", "/", "# ", "<"]
        ),
        max_size=7,
    )
)
def test_a_plain_unit_is_described_as_any_other(pieces):
    unit, types = f"^{''.join(pieces)}$".encode(), UnitTypes(VOCABULARIES)
    row = types._plain_row(unit)
    assert row is None or row == types._parsed_row(parse_unit(unit), True)


VOCABULARIES = Decoder().vocabularies


@settings(max_examples=500)
@given(
    st.lists(
        st.sampled_from(
            [b"^a<n>/b<n>$"] * 9
            + [b" "] * 3
            + [b"[x]", b"\\$", b"\\^", *map(bytes, zip(b"^$<>[]\\\0\1"))]
        )
    )
)
def test_plain_text_is_cut_as_by_the_pattern(pieces):
    data = b"".join(pieces)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scanner, "MIN_PLAIN_BYTES", 0)
        quick = scan(data)
        patch.setattr(scanner, "MIN_PLAIN_BYTES", 1 << 30)
        assert vars(quick) == vars(scan(data))


@pytest.mark.parametrize(
    "path", sorted((ROOT / "data/models").glob("*.lexsel")), ids=lambda p: p.stem
)
def test_the_built_in_models_pass_every_check(path):
    assert load_model(path).metadata["settings"]["extend"]
