"""Tiny networks with random weights: each kind gives useful vectors, or is refused."""

import os

import numpy as np
import pytest
from support import needs_encoder, picks, write_gold

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.stage.encoder.embedding import Embedder, Occurrence
from lexsel_rbmt.stage.encoder.weights import TOKENIZER, WEIGHTS, identify

pytestmark = [
    needs_encoder,
    pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning"),
    # Importing some architectures warns that this is deprecated.
    pytest.mark.filterwarnings("ignore:`torch.jit.script"),
]
PIECES = ["[CLS]", "[PAD]", "[SEP]", "[UNK]", "the", "river", "money", "bank", "old", "."]
SIZES = {
    "vocab_size": len(PIECES),
    "hidden_size": 16,
    "intermediate_size": 32,
    "num_hidden_layers": 3,
    "num_attention_heads": 2,
    "pad_token_id": PIECES.index("[PAD]"),
    # With the usual tiny weights, the context would hardly count.
    "initializer_range": 0.1,
}
WORKING = [
    "albert",
    "bert",
    "deberta",
    "deberta-v2",
    "distilbert",
    "electra",
    "gpt2",
    "modernbert",
    "mpnet",
    "xlm",
    "xlm-roberta",
]


def saved(folder, kind, **changes):
    """The folder, with the three files of a new encoder."""
    import torch
    from tokenizers import Tokenizer, models, pre_tokenizers, processors
    from transformers import AutoConfig, AutoModel

    torch.manual_seed(0)
    AutoModel.from_config(AutoConfig.for_model(kind, **SIZES | changes)).save_pretrained(folder)
    tokenizer = Tokenizer(models.WordLevel({piece: n for n, piece in enumerate(PIECES)}, "[UNK]"))
    tokenizer.pre_tokenizer = pre_tokenizers.Whitespace()
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 2), ("[CLS]", 0))
    tokenizer.save(str(folder / TOKENIZER))
    return folder


def loaded(folder):
    return Embedder(identify(str(folder)), os.devnull)


def last_word(sentence):
    return Occurrence(tuple(sentence.split()), sentence.count(" "))


@pytest.mark.parametrize("kind", WORKING)
def test_vectors_follow_the_context_and_not_the_company(tmp_path, kind):
    sentences = ["the river bank", "the money bank", "old bank", "the old " * 100 + "bank"]
    # These fill a call, so that it has no padding at all.
    sentences += [f"unknown{n} bank" for n in range(40)]
    words, alone = list(map(last_word, sentences)), loaded(saved(tmp_path, kind))
    together = loaded(tmp_path)(words)
    assert np.linalg.norm(together.astype(float), axis=1) == pytest.approx(1, abs=0.01)
    assert np.abs(together[0] - together[1]).max() > 0.001
    assert (np.vstack([alone([word]) for word in words]) == together).all()


@pytest.mark.parametrize("kind", ["bert", "deberta-v2", "mpnet"])
def test_padding_is_masked(tmp_path, kind):
    import torch
    from transformers import AutoModel

    found = loaded(saved(tmp_path, kind))([last_word("the river bank")])[0]
    ids = [PIECES.index(piece) for piece in ("[CLS]", "the", "river", "bank", "[SEP]")]
    unpadded = AutoModel.from_pretrained(tmp_path)(torch.tensor([ids]), output_hidden_states=True)
    expected = unpadded.hidden_states[2][0, 3].detach().numpy()
    assert found == pytest.approx(expected / np.linalg.norm(expected), abs=0.002)


@pytest.mark.parametrize("kind", ["deberta-v2", "mpnet"])
def test_training_and_selection(tmp_path, kind):
    gold = write_gold(tmp_path, ["the river bank=orilla .", "the money bank=banco ."], 4)
    train(tmp_path / "m", **gold, scorers="encoder", encoder=saved(tmp_path / "e", kind), jobs=1)
    selector = Selector(tmp_path / "m", scorers="encoder")
    assert picks(selector, "the river bank . the money bank .") == ["orilla", "banco"]


@pytest.mark.parametrize(
    ("kind", "changes", "cause"),
    [
        ("bart", {"decoder_layers": 1}, "it has a decoder"),
        ("t5", {}, "it has a decoder"),
        ("vit", {}, ".+"),
        ("bert", {"vocab_size": len(PIECES) - 1}, "its tokeniser has pieces that its weights lack"),
        ("bert", {"hidden_size": 1026, "num_hidden_layers": 1}, "it has over 1024 dimensions"),
        ("bert", {"max_position_embeddings": 6}, ".+"),
    ],
)
def test_what_cannot_serve_is_refused(tmp_path, kind, changes, cause):
    with pytest.raises(LexselError, match=rf"cannot be run as an encoder \({cause}"):
        loaded(saved(tmp_path, kind, **changes))


@pytest.mark.parametrize(
    ("part", "value", "cause"),
    [
        ("LayerNorm", 0, "are zero"),
        ("LayerNorm", np.nan, "are no numbers"),
        ("attention.self.value", 0, "ignore the context"),
    ],
)
def test_useless_vectors_are_refused(tmp_path, part, value, cause):
    from safetensors.numpy import load_file, save_file

    weights = load_file(saved(tmp_path, "bert") / WEIGHTS)
    weights |= {name: np.full_like(own, value) for name, own in weights.items() if part in name}
    save_file(weights, tmp_path / WEIGHTS)
    with pytest.raises(LexselError, match=cause):
        loaded(tmp_path)


def test_a_loaded_encoder_does_not_depend_on_its_file(tmp_path):
    from lexsel_rbmt.stage.encoder.network import Network

    network = Network(saved(tmp_path, "bert"))
    (before,) = network([["the", "river", "bank"]])
    with (tmp_path / WEIGHTS).open("r+b") as file:
        file.write(bytes((tmp_path / WEIGHTS).stat().st_size))
    assert (network([["the", "river", "bank"]])[0] == before).all()


@pytest.mark.parametrize("kind", ["bert", "xlm-roberta", "mpnet"])
def test_eight_bits_give_nearly_the_same_vectors_whatever_else_is_asked(
    tmp_path, monkeypatch, kind
):
    from lexsel_rbmt.stage.encoder import network

    if not network.has_fast_integers():
        pytest.skip("this processor has no AVX2")
    monkeypatch.setattr(network, "_has_bfloat16", bool)
    sentences = [["the", "old", "river", "bank"], ["the", "money", "bank", "."]]
    exact = np.concatenate(network.Network(saved(tmp_path, kind))(sentences))
    fast = network.Network(tmp_path, is_approximate=True)
    found = np.concatenate(fast(sentences))
    assert 0 < np.abs(found - exact).max() < 0.02
    assert (fast(sentences[:1])[0] == found[:4]).all()
