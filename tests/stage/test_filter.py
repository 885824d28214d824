from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DICTIONARY, PLAIN_SCORERS, SENTENCES, stream, toy_gold

from lexsel_rbmt import LexselError, Selector
from lexsel_rbmt.stage import decider
from lexsel_rbmt.stage.features import sentences

SOURCES = [
    "banks/bank<n><pl>",
    "bank<n><sg>",
    "Bank<n><Aa>",
    "old<n><sg>",
    "seal<n>",
    ".<sent><clb>",
    r"a\/b<5/6>",
    "",
]
CANDIDATES = [f"{lemma}<n><m><sg>" for lemmas in DICTIONARY.values() for lemma in lemmas]
CANDIDATES += ["", "<v>", "go# up<vblex>", r"x\$<@←subj>", "3<num><card>", "3<num><ord>", "@x"]
BLANKS = [b" ", b"", b"\n", b"\0", b"\0\0", b"[^a/b/c$]", b"[[t:b:1]]", b"3 ]\t", rb"\^a/b/c\$"]
BLANKS += [b"\xff", b"^a/b/\xff$", b"^open/a/b\0", b"[open\0"]
UNITS = st.tuples(st.sampled_from(SOURCES), st.lists(st.sampled_from(CANDIDATES), max_size=4))
CUTS = st.lists(st.integers(0, 1500), max_size=10)


@pytest.fixture(scope="module", params=["every scorer", "built-in"])
def selector(request, full_model):
    return (
        Selector() if request.param == "built-in" else Selector(full_model, scorers=PLAIN_SCORERS)
    )


def written(source, candidates):
    return f"^{'/'.join([source, *candidates])}$".encode()


def in_pieces(selector, data, cuts):
    """The output, and the decisions with their exact probabilities."""
    decisions = []
    pieces = [data[start:end] for start, end in pairwise([0, *sorted(cuts), len(data)])]
    return b"".join(selector.select_stream(pieces, trace=decisions.append)), decisions


@settings(max_examples=100)
@given(st.lists(st.tuples(st.sampled_from(BLANKS), UNITS), max_size=30), CUTS)
def test_output_is_input_minus_rejected_candidates_however_it_is_cut(selector, items, cuts):
    data = b"".join(blank + written(*unit) for blank, unit in items)
    output, decisions = in_pieces(selector, data, [])
    assert in_pieces(selector, data, cuts) == (output, decisions)
    for blank, (source, candidates) in items:
        allowed = [blank + written(source, [c]) for c in candidates] or [
            blank + written(source, [])
        ]
        (kept,) = {piece for piece in allowed if output.startswith(piece)}
        output = output[len(kept) :]
    assert output == b""


@settings(max_examples=100)
@given(st.lists(st.sampled_from(list(b"^^$$//<>[]\\\0ab\xff")), max_size=60).map(bytes), CUTS)
def test_any_bytes_only_ever_lose_candidates(selector, data, cuts):
    output = selector.select(data)
    assert in_pieces(selector, data, [cut % 60 for cut in cuts])[0] == output
    remaining = iter(data)
    assert all(byte in remaining for byte in output)
    assert output.count(b"\0") == data.count(b"\0")
    assert selector.select(output) == output


@pytest.mark.filterwarnings("ignore:.*it is for another language")
@pytest.mark.parametrize("size", [37, 1000, 20_000])
@pytest.mark.parametrize("full_stop", ["^.<sent>/.<sent>$", ""])
def test_long_text_is_decided_alike_in_any_reads_batches_and_caches(
    selector, size, full_stop, monkeypatch
):
    data = toy_gold()[0].replace("^.<sent>/.<sent>$", full_stop).encode()
    expected = in_pieces(selector, data, [])
    monkeypatch.setattr(sentences, "BATCH_CANDIDATES", 7)
    monkeypatch.setattr(decider, "CACHE_BYTES", 1000)
    assert in_pieces(selector, data, range(0, len(data), size)) == expected


def test_text_without_a_sentence_end_is_not_held_for_ever(selector):
    def endless():
        for _ in range(100):
            yield stream("river bank " * 10).encode()
        pytest.fail("2,000 units were read, and none was written")

    assert next(selector.select_stream(endless())).startswith(b"^river")


def test_nul_forgets_all_context(selector):
    before, after = stream("the river . the river").encode(), stream("bank seal .").encode()
    together = selector.decisions(before + b"\0" + after + b"\0" + before)
    assert together == selector.decisions(after)


def test_context_decides(model):
    selector = Selector(model)
    for sentence in SENTENCES:
        assert selector.select(stream(sentence).encode()).decode() == stream(sentence, True)


def test_a_unit_below_the_confidence_is_left_unchanged(model):
    sure, unsure = stream("the river bank=orilla is here .", True), stream("x:y,z")
    data = (stream("the river bank is here .") + unsure).encode()
    assert Selector(model, min_confidence=0.7).select(data).decode() == sure + unsure


def test_candidates_with_one_label_do_not_split_the_confidence(model):
    selector = Selector(model, min_confidence=0.99)
    assert selector.select(b"^s<n>/Estado<n>/estado<n>$") == b"^s<n>/Estado<n>$"


def test_a_unit_with_too_many_candidates_passes_through(model):
    data = written("w", map(str, range(257)))
    assert Selector(model).select(data) == data
    assert Selector(model).select(written("w", map(str, range(256)))) == b"^w/0$"


def test_select_units(model):
    selector = Selector(model)
    sentence = "the river bank=orilla is here ."
    assert selector.select_units(stream(sentence).split()) == stream(sentence, True).split()
    assert selector.select_units([]) == []
    for bad in ["word", "^a$ ^b$", "^open", " ^a$", ""]:
        with pytest.raises(LexselError, match="not one unit"):
            selector.select_units([bad])
