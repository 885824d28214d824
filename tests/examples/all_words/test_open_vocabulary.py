import json

import numpy as np
import pytest
from support import assert_fails, needs, output_of, run, side

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.analysers import Stemmer
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.analysis.tokens import units_of
from lexsel_rbmt.examples.from_links import aligned_words
from lexsel_rbmt.examples.target_text import target_text
from lexsel_rbmt.readers.corpora.pharaoh import parse_links
from lexsel_rbmt.stream.units import parse_units

PAIRS = [
    ("the river bank floods .", "la orilla del río rebosa .", "0-0 1-3 2-1 3-4 4-5"),
    ("the money bank lends .", "el banco del dinero presta .", "0-0 1-3 2-1 3-4 4-5"),
    ("they do sing .", "cantan .", "2-0 3-1"),
    ("a job", "un puesto de trabajo", "0-0 1-1 1-2 1-3"),
    ("river water", "agua del río", "0-2 1-0"),
    ("money talks", "dinero habla", "0-0 1-1"),
    ("the bank", "el banco", "0-0 1-1"),
    ("floods", "rebosa", "0-0"),
    ("lends", "presta", "0-0"),
]


def written(folder, rows, links=True):
    names = ["source", "target", "links"][: 2 + links]
    for name, lines in zip(names, zip(*rows, strict=True), strict=False):
        (folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return {name: folder / name for name in names}


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linked")
    files = written(folder, [*PAIRS * 12, ("", "x", ""), ("a b", "c", "")])
    summary = train(folder / "m", open_vocabulary=True, phrases=True, **files)
    assert summary["pairs_skipped"] == {"empty": 1, "without links": 1}
    return folder / "m"


def label(model, text, *flags):
    output = output_of("lexsel", "label", model, *flags, stdin=text.encode())
    return output.splitlines()


def test_labels_are_words_phrases_or_null(linked):
    assert label(linked, "The river bank\n\ndo job xyzzy\n") == [
        "1\t1\tThe\tla",
        "1\t2\triver\trío",
        "1\t3\tbank\torilla",
        "3\t1\tdo\tNULL",
        "3\t2\tjob\tpuesto de trabajo",
        "3\t3\txyzzy\t*xyzzy",
    ]


def test_the_n_best_of_a_stream_as_json(linked):
    flags = ["--best", "3", "--format", "jsonl"]
    rows = [json.loads(row) for row in label(linked, "^money$ ^bank$ ^do$ ^zz<n>$", *flags)]
    assert [row["translation"] for row in rows] == ["dinero", "banco", "", None]
    (first, likely), (second, unlikely) = rows[1]["best"]
    assert (first, second) == ("banco", "orilla")
    assert likely > unlikely
    assert likely + unlikely == pytest.approx(1, abs=1e-3)


def test_proposals_for_words_and_two_word_phrases(linked):
    (proposals,) = Labeller(linked).proposals([["the", "river", "bank", "floods"]])
    assert proposals[2, 1][0][0] == ("orilla",)
    assert proposals[1, 2] == [(("orilla", "del", "río"), 1.0)]
    # "la ... río" has another word's translation inside it.
    assert (0, 2) not in proposals


def test_an_unlinked_noun_that_usually_stands_beside_a_translation_joins_it(tmp_path):
    rows = [("mood", "estado de ánimo", "0-2")] * 6 + [("mood", "ánimo", "0-0")] * 2
    # One stands there too seldom, and the other is another word's translation.
    rows += [("strain", "cepa nueva", "0-0")] * 5 + [("strain", "cepa", "0-0")] * 6
    rows += [("soil type", "tipo de suelo", "0-2 1-0")] * 6
    tags = {"de": "pr"}
    source, target = (
        side_of(
            " ".join(f"^{w}<{tags.get(w, 'n')}>$" for w in row[n].split()).encode() for row in rows
        )
        for n in (0, 1)
    )
    links = np.full(len(target.tokens), -1)
    for row, ours, theirs in zip(rows, source.lines, target.lines, strict=False):
        for first, second in parse_links(row[2]):
            links[theirs + second] = ours + first
    assert set(aligned_words(source, target_text(target), links).entries(1)) == {
        ("mood<n>", ("estado<n>", "de<pr>", "ánimo<n>"), 6),
        ("mood<n>", ("ánimo<n>",), 2),
        ("strain<n>", ("cepa<n>",), 11),
        ("soil<n>", ("suelo<n>",), 6),
        ("type<n>", ("tipo<n>",), 6),
    }


def test_all_words_accuracy(linked, tmp_path):
    rows = [PAIRS[0], ("the xyzzy bank", "el x margen", "0-0 1-1 2-2")]
    files = written(tmp_path, rows)
    command = ["lexsel", "eval", files["source"], files["target"], "--model", linked, "--json"]
    result = json.loads(output_of(*command, "--links", files["links"]))
    assert (result["scored"], result["errors"]) == (7, 2)
    assert result["accuracy"] == pytest.approx(500 / 7)
    assert_fails(run(*command), 2, "--links")


def test_the_aligner_is_seeded_and_is_stored(tmp_path, monkeypatch):
    files = written(tmp_path, PAIRS * 30, links=False)
    options = {"open_vocabulary": True, "stem": ["english", "none"], "method": "memm", **files}
    train(tmp_path / "a", work=tmp_path / "work", **options)
    with monkeypatch.context() as patch:
        patch.setattr("lexsel_rbmt.examples.alignment.links.align", None)
        train(tmp_path / "b", work=tmp_path / "work", **options)
    train(tmp_path / "c", **options)
    assert len({(tmp_path / name).read_bytes() for name in "abc"}) == 1
    assert label(tmp_path / "a", "lending flooded") == ["1\t1\tlend\tpresta", "1\t2\tflood\trebosa"]
    result = output_of("lexsel", "eval", *files.values(), "--model", tmp_path / "a", "--json")
    assert json.loads(result)["accuracy"] > 90


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("0-0\n0-0 2-1\n", "links, line 2: the link 2-1 is past the end .* 2 and 2 tokens"),
        ("0-0\n0:1\n", "links, line 2: '0:1' is not a link"),
        ("0-0\n", "the links end before pair 2"),
        ("0-0\n0-0\n0-0\n", "links, line 3: the corpus has ended"),
    ],
)
def test_bad_links(tmp_path, links, message):
    files = written(tmp_path, [("a b", "c d", "")] * 2)
    files["links"].write_text(links)
    with pytest.raises(LexselError, match=message):
        train(tmp_path / "m", open_vocabulary=True, **files)


def test_flags_that_do_not_go_together(tmp_path, model):
    files = written(tmp_path, PAIRS)
    with pytest.raises(LexselError, match="need --open-vocabulary"):
        train(tmp_path / "m", **files)
    with pytest.raises(LexselError, match="no stemmer for 'klingon'"):
        train(tmp_path / "m", open_vocabulary=True, stem=["klingon", "none"], **files)
    assert_fails(run("lexsel", "label", model), 2, "--open-vocabulary")


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ([0, 0, -1, 0, -1], ("puesto<n>", "de<pr>", "trabajo<n>")),
        ([0, 0, 0, -1, -1], ("puesto<n>",)),
        ([0, -1, -1, -1, -1], ("el<det>",)),
        ([-1, 0, -1, -1, 0], ("puesto<n>",)),
        ([-1] * 4 + [1], ()),
    ],
)
def test_the_span_of_a_word(links, expected):
    target = target_text(side("^el<det>$ ^puesto<n>$ ^de<pr>$ ^trabajo<n>$ ^nuevo<adj>$"))
    seen = aligned_words(side("^job<n>$ ^new<adj>$"), target, np.array(links))
    assert seen.label_words[seen.labels[0]] == expected


def test_the_tokeniser_keeps_marks_and_inner_apostrophes():
    (line,) = Stemmer()(["Ag\u0303a mba'e, हिन्दी 3.5 ^a/b$!"])
    units = ["Ag\u0303a", "mba'e", ",<punct>", "हिन्दी", "3.5<num>", r"\^<punct>", "a", r"\/<punct>"]
    assert line.decode().split() == [f"^{u}$" for u in [*units, "b", r"\$<punct>", "!<sent>"]]


@needs("eng-spa")
def test_tokens_are_traced_through_multiwords_and_contractions():
    lines = ["x", "Dogs, in front of the house don't sleep"]
    analysed = side_of(Languages("eng-spa").source_analyser(marked=True)(lines), marked=True)
    units = analysed.tokens[units_of(analysed, np.ones(8, int), np.arange(8))]
    lemmas = [parse_units(analysed.units)[unit][0].lemma for unit in units]
    assert lemmas == ["Dog", *["in front of"] * 3, "the", "house", "do", "sleep"]


@pytest.fixture(scope="module")
def with_pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    rows = [
        ("the party won elections", "el partido ganó elecciones", "0-0 1-0 1-1 2-2 3-3"),
        ("music at the party", "música en las fiestas", "0-0 1-1 2-2 3-3"),
        ("a job", "un puesto de trabajo", "0-0 1-1 1-3"),
    ]
    train(folder / "m", open_vocabulary=True, pair="eng-spa", **written(folder, rows * 40))
    return folder / "m"


@needs("eng-spa")
def test_an_open_vocabulary_model_serves_the_stage_too(with_pair):
    stream = b"^music<n><sg>/m<n>$ ^at<pr>/en<pr>$ ^party<n><sg>/partido<n><m>/fiesta<n><f>$"
    assert Selector(with_pair).select(stream).endswith(b"^party<n><sg>/fiesta<n><f>$")


@needs("eng-spa")
def test_semeval_predict_and_score(with_pair, tmp_path):
    contexts = {
        "party": ["The <head>parties</head> won elections.", "Music at the <head>party</head>."],
        # The tagger would make this a verb.
        "job": ["They want to <head>job</head>."],
        "pot": ["A <head>pot</head> &amp; a pan."],
    }
    for word, texts in contexts.items():
        items = [
            f'<instance id="{n}"><context>{t}</context></instance>' for n, t in enumerate(texts, 1)
        ]
        data = f'<corpus><lexelt item="{word}.n">{"".join(items)}</lexelt></corpus>'
        (tmp_path / f"{word}.data").write_text(data, "utf-8-sig")
    (tmp_path / "w").write_text("pot {n} (vessel) :: olla {f}, puchero {m}\nparty {n} :: fiesta\n")
    command = ["lexsel", "semeval", "predict", with_pair, tmp_path, "-o", tmp_path / "out"]
    output_of(*command, "--lang", "es", "--wiktionary", tmp_path / "w")

    def lines(name):
        return (tmp_path / "out" / name).read_text("utf-8").splitlines()

    assert lines("party.best") == ["party.n.es 1 :: partido;", "party.n.es 2 :: fiesta;"]
    assert "puesto de trabajo;" in lines("job.oof")[0]
    assert "partida" in lines("party.oof")[0]
    assert "olla;" in lines("pot.oof")[0]
    for word in contexts:
        assert {
            len(set(line.split(" ::: ")[1].split(";")[:-1])) for line in lines(f"{word}.oof")
        } == {5}
    gold = "party.n.es 1 :: partido 3;grupo 1;\nparty.n.es 2 :: juerga 2;\n"
    (tmp_path / "gold").write_text(gold)
    score = ["lexsel", "semeval", "score", tmp_path / "out/party.best", tmp_path / "gold"]
    assert json.loads(output_of(*score, "--type", "best", "--json"))["precision"] == 37.5
    assert_fails(run(*command, "--lang", "fr"), 2, "translates into spa")
