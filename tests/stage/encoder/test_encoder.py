"""The encoder's scorers, on the smallest real models."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest
from support import (
    ENGLISH_ONLY,
    MULTILINGUAL,
    assert_fails,
    needs,
    needs_encoder,
    picks,
    run,
    stream,
    write_gold,
)

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.evaluation.explanation.explainer import Explainer
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.readers.lexicons.wiktionary import Sense
from lexsel_rbmt.research.semeval.senses import WordSenses
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence, load_embedder
from lexsel_rbmt.stage.encoder.weights import FILES, folder_of, identify

pytestmark = [
    needs_encoder,
    pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning"),
]
WATER = ["river", "stream", "lake", "canal", "creek", "pond", "water", "fishing", "boat", "reeds"]
MONEY = ["money", "loan", "credit", "cash", "deposit", "account", "finance", "debt", "fund", "tax"]
SENTENCES = [f"the {word} bank=orilla ." for word in WATER]
SENTENCES += [f"the {word} bank=banco ." for word in MONEY]
# No example has these cues.
NEW = {"the brook bank .": "orilla", "the mortgage bank .": "banco", "the swamp bank .": "orilla"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("encoder")


@pytest.fixture(scope="module")
def options(folder):
    return {
        **write_gold(folder, SENTENCES, 1),
        "scorers": "encoder",
        "encoder": ENGLISH_ONLY,
        "jobs": 1,
    }


@pytest.fixture(scope="module")
def encoded(folder, options):
    train(folder / "m", work=folder / "work", **options)
    return folder / "m"


def test_glosses_tell_which_listed_sense_fits_a_context():
    glosses = {"orilla": "the land beside a river", "banco": "a firm that lends money"}
    listed = {"Wiktionary": [Sense("bank", "n", text, (word,)) for word, text in glosses.items()]}
    senses = WordSenses("bank", listed, lambda answer: 1.0)
    contexts = [Occurrence(tuple(sentence.split()), 2) for sentence in NEW]
    shares = map(senses.shares, senses.by_gloss(load_embedder(identify(ENGLISH_ONLY)), contexts))
    assert [max(own, key=own.get) for own in shares] == list(NEW.values())


def test_the_encoder_knows_cues_that_no_example_has(encoded):
    selector = Selector(encoded)
    assert {sentence: picks(selector, sentence)[0] for sentence in NEW} == NEW


def test_a_vector_owes_nothing_to_its_company():
    pretrained = identify(ENGLISH_ONLY)
    words = [("the", "bank", *WATER[: n % 9], MONEY[n % 10]) for n in range(60)]
    together = Embedder(pretrained, "")([Occurrence(each, 1) for each in words])
    assert len(np.unique(together, axis=0)) == len(set(words))
    apart = Embedder(pretrained, "")
    assert (np.vstack([apart([Occurrence(each, 1)]) for each in words]) == together).all()


def test_the_stage_keeps_its_promises(encoded):
    odd = b"^\xff/a/b$[^a/b/c$] ^/a/b$ ^" + b"x" * 5000 + b"<n>/y<n>/z<n>$\0\0"
    data = odd + stream("the brook bank . " + "mortgage bank " * 150).encode() + b"\0"
    data += stream("swamp bank").encode()

    def decided(cuts):
        found = []
        pieces = [data[start:end] for start, end in pairwise([0, *cuts, len(data)])]
        return b"".join(Selector(encoded).select_stream(pieces, trace=found.append)), found

    output, decisions = decided([])
    assert decided(range(0, len(data), 700)) == (output, decisions)
    remaining = iter(data)
    assert all(byte in remaining for byte in output)
    assert output.count(b"$") == data.count(b"$")
    assert output.endswith(stream("swamp bank=orilla", decided=True).encode())
    last = stream("swamp bank").encode()
    assert decisions[-1] == Selector(encoded).decisions(last + b"\0" + last)[0]


def test_a_second_run_takes_its_vectors_from_the_work_folder(encoded, folder, options, monkeypatch):
    with closing(sqlite3.connect(folder / "work/vectors.sqlite")) as database:
        assert database.execute("SELECT count(*) FROM results").fetchone()[0] >= len(SENTENCES)
    train(folder / "fresh", **options | {"jobs": 2})
    seen, embed = [], Embedder.__call__
    monkeypatch.setattr(
        Embedder, "__call__", lambda self, own: seen.extend(own) or embed(self, own)
    )
    train(folder / "again", work=folder / "work", **options)
    assert not [each for each in seen if len(each.words) > 1]
    assert (
        (folder / "again").read_bytes() == (folder / "fresh").read_bytes() == encoded.read_bytes()
    )


def test_only_listed_words_are_encoded(tmp_path):
    gold = write_gold(
        tmp_path, [*SENTENCES, *["a cave bat=murciélago .", "a ball bat=bate ."] * 5], 1
    )
    train(tmp_path / "m", **gold, encoder=ENGLISH_ONLY, words=["bat"], work=tmp_path, jobs=1)
    with closing(sqlite3.connect(tmp_path / "vectors.sqlite")) as database:
        # Two contexts, the bare word, and its two candidates.
        assert database.execute("SELECT count(*) FROM results").fetchone()[0] == 5


def test_a_damaged_store_gets_a_message(options, tmp_path):
    (tmp_path / "vectors.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(LexselError, match=r"vectors\.sqlite.*delete the file"):
        train(tmp_path / "m", work=tmp_path, **options)


def test_a_folder_may_move_beside_the_model_but_not_change(options, tmp_path):
    own, moved = tmp_path / "mine", tmp_path / "elsewhere"
    own.mkdir(), moved.mkdir()
    for name in FILES:
        shutil.copy(folder_of(identify(ENGLISH_ONLY), os.devnull) / name, own)
    train(tmp_path / "m", **options | {"encoder": own})
    shutil.move(own, moved), shutil.move(tmp_path / "m", moved)
    assert picks(Selector(moved / "m"), "the mortgage bank .") == ["banco"]
    with (moved / "mine/model.safetensors").open("r+b") as file:
        file.seek(-4, os.SEEK_END)
        file.write(b"1234")
    assert_fails(run("lexsel-proc", moved / "m"), 1, "other weights")


def test_a_pickle_is_never_loaded(options, tmp_path):
    for name in ("config.json", "tokenizer.json", "pytorch_model.bin"):
        (tmp_path / name).write_text("{}")
    with pytest.raises(LexselError, match=r"has no model\.safetensors"):
        train(tmp_path / "m", **options | {"encoder": tmp_path})


def test_an_encoders_own_code_is_never_run(options, tmp_path):
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    config = '{"model_type": "own", "auto_map": {"AutoConfig": "own.C", "AutoModel": "own.M"}}'
    for name in FILES:
        (tmp_path / name).write_text(config)
    with pytest.raises(LexselError, match="no code of its own"):
        train(tmp_path / "m", **options | {"encoder": tmp_path})
    assert not (tmp_path / "ran").exists()


def test_without_the_network_the_message_says_what_to_do(encoded, tmp_path):
    offline = os.environ | {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path)}
    assert_fails(
        run("lexsel-proc", encoded, env=offline), 1, ENGLISH_ONLY, "network", "in a folder"
    )


def test_without_the_extra_the_message_says_what_to_install(encoded):
    code = "import sys; sys.modules['torch'] = None; from lexsel_rbmt.commands.proc import main"
    command = [sys.executable, "-c", f"{code}; sys.exit(main())", encoded]
    assert_fails(subprocess.run(command, input=b"", capture_output=True), 1, "lexsel[encoder]")


def test_vectors_of_another_width_are_damage(encoded, tmp_path):
    model = read_model(encoded)
    narrow = {"encoder.vectors": model.arrays["encoder.vectors"][:, :5].copy()}
    write_model(Model(model.metadata, model.arrays | narrow), tmp_path / "m")
    with pytest.raises(LexselError, match="does not fit"):
        Selector(tmp_path / "m")


def test_explain_names_the_stages_choice(encoded):
    explainer = Explainer(Decoder(encoded))
    for sentence, choice in NEW.items():
        (found,) = explainer.explain(stream(sentence).encode())
        assert found.choice.startswith(f"{choice}<")


def test_an_open_vocabulary_model_reads_surface_forms(tmp_path):
    """The stemmer gives both lines the same units."""
    rows = [("the university bank", "x y campus", "0-0 1-1 2-2")] * 9
    rows += [("the universe bank", "x y cosmos", "0-0 1-1 2-2")] * 9
    files = {name: tmp_path / name for name in ("source", "target", "links")}
    for path, lines in zip(files.values(), zip(*rows, strict=True), strict=True):
        path.write_text("\n".join(lines))
    more = {"stem": ["porter", "none"], "scorers": "encoder", "encoder": ENGLISH_ONLY, "jobs": 1}
    train(tmp_path / "m", open_vocabulary=True, **files, **more)
    labeller, lines = Labeller(tmp_path / "m"), [rows[0][0], rows[-1][0]]
    side = side_of(labeller.languages.source_analyser()(lines))
    assert len(side.units) == 3
    assert [row[0].lemmas for row in labeller.label(side, raw=lines)[2::3]] == [
        ("campus",),
        ("cosmos",),
    ]


@pytest.fixture(scope="module")
def spanish(folder):
    """Words that the encoders are tested on, and nothing of a bat."""
    words = "dog:perro house:casa water:agua money:dinero tree:árbol book:libro horse:caballo"
    words += " bread:pan milk:leche king:rey war:guerra moon:luna street:calle woman:mujer"
    words += " door:puerta head:cabeza fire:fuego city:ciudad night:noche child:niño snow:nieve"
    words += " blood:sangre cheese:queso island:isla winter:invierno law:derecho week:semana"
    (folder / "likeness").mkdir()
    return write_gold(folder / "likeness", [*SENTENCES, words], 1)


def test_likeness_chooses_for_a_word_with_no_examples(spanish, tmp_path):
    train(
        tmp_path / "m", **spanish, scorers="likeness", encoder=[ENGLISH_ONLY, MULTILINGUAL], jobs=1
    )
    model = read_model(tmp_path / "m")
    assert model.metadata["parts"]["likeness"]["pretrained"]["name"] == MULTILINGUAL
    model.arrays["order.unseen"] = np.zeros(1, np.float32)
    selector, match = Selector(model), "match:cerilla,partido,banco"
    assert picks(selector, f"our team won the football {match} .") == ["partido"]
    # The model knows neither this word nor any of its candidates.
    assert picks(selector, "our team won the football match:cerilla,partido .") == ["cerilla"]


def test_likeness_refuses_an_encoder_of_one_language(spanish, tmp_path):
    with pytest.raises(LexselError, match="multilingual"):
        train(tmp_path / "m", **spanish, scorers="likeness", encoder=ENGLISH_ONLY)
    summary = train(tmp_path / "m", **spanish, encoder=ENGLISH_ONLY, jobs=1)
    assert "encoder" in summary["scorers"]
    assert "likeness" not in summary["scorers"]


@needs("eng-spa")
def test_likeness_serves_training_without_bitext(tmp_path):
    (tmp_path / "es").write_text("La fiesta del banco.\nEl partido de la orilla.\n" * 3)
    more = {"back_translation": False, "encoder": MULTILINGUAL, "jobs": 1}
    train(tmp_path / "m", pair="eng-spa", target=tmp_path / "es", **more)
    selector, text = Selector(tmp_path / "m"), "the money bank . a birthday party:partido,fiesta"
    assert picks(selector, text) == ["banco", "fiesta"]
    assert picks(Selector(tmp_path / "m", scorers="target-frequency"), text) == [
        "orilla",
        "partido",
    ]


def test_a_loaded_encoder_is_shared(encoded):
    assert Decoder(encoded).mix.scorers[0].embedder is load_embedder(identify(ENGLISH_ONLY))
