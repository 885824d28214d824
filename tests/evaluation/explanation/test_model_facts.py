"""What `info` says of learned translations and of the built-in models."""

import json

from support import assert_fails, needs, output_of, run
from toy_pair import bank_rows

from lexsel_rbmt.apertium.pair.built_in_models import built_in_models


@needs("lt-comp", "lrx-comp", "cg-comp")
def test_a_words_learned_translations(learned_pair):
    pair, model = learned_pair
    word, own, ferry = output_of("lexsel", "info", model, "--word", "boat").splitlines()
    assert (word, own) == ("Word: boat<n>", "In the dictionary: ship<n>")
    # Two of the pair's own rows have `boat`, 40 times each.
    occurrences = 80 + sum(source.count("boat") for source, _ in bank_rows(200))
    assert ferry.startswith(f"  + ferry<n><f>: learned from 40 of the word's {occurrences} ")
    assert "mended from mesh<n><m>" in output_of("lexsel", "info", model, "--word", "net<n>")
    assert_fails(run("lexsel", "info", model, "--word", "zorp"), 1, "no examples of 'zorp'")
    assert_fails(run("lexsel", "info", *pair.flags), 1, "no built-in model", "lexsel train")


def test_the_built_in_models_are_listed_and_can_be_named():
    shown, _, listed = output_of("lexsel", "info").partition("Built-in models")
    assert [line.split()[0] for line in listed.splitlines()[1:]] == list(built_in_models())
    for names in (["eng-spa"], ["en-es"], ["--pair", "eng-spa"]):
        assert output_of("lexsel", "info", *names) == shown
    found = json.loads(output_of("lexsel", "info", "--json"))["built_in"]
    assert {each["name"]: each["pair"] for each in found}["eng-spa"] == "eng-spa"
