import json
from math import log

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DICTIONARY, PLAIN_SCORERS, assert_fails, needs, output_of, run, stream

from lexsel_rbmt import Selector
from lexsel_rbmt.evaluation.explanation.display import as_lines
from lexsel_rbmt.evaluation.explanation.explainer import Explainer
from lexsel_rbmt.evaluation.explanation.running_text import Explained
from lexsel_rbmt.stage.decoder import Decoder

WORDS = st.sampled_from([*DICTIONARY, "the", ".", "new:a,b,a", "twin:x,x", "\0"])


@pytest.fixture(scope="module")
def both(full_model):
    return Selector(full_model, scorers=PLAIN_SCORERS), Explainer(
        Decoder(full_model, scorers=PLAIN_SCORERS)
    )


@settings(max_examples=40)
@given(st.lists(WORDS, max_size=14))
def test_it_names_the_stages_choice_and_probabilities(both, words):
    data = " ".join(word if word == "\0" else stream(word) for word in words).encode()
    selector, explainer = both
    for each, decision in zip(explainer.explain(data), selector.decisions(data), strict=True):
        assert each.choice == decision.candidates[decision.choice]
        for candidate, _, probability, *_ in each.candidates:
            expected = decision.probabilities[decision.candidates.index(candidate)]
            assert probability == pytest.approx(expected)


def test_a_words_weight_is_what_the_odds_lose_without_it(model):
    def odds(text):
        (decision,) = Selector(model).decisions(text.encode())
        return log(decision.probabilities[0] / decision.probabilities[1])

    text = stream("the river bank is here .")
    (each,) = Explainer(Decoder(model)).explain(text.encode())
    hidden = text.replace(stream("river"), "^*zzz/*zzz$")
    assert each.context[0] == ("river", -1, pytest.approx(odds(text) - odds(hidden)))
    assert each.unit == 2


def test_the_command(model):
    text = stream("the cave bat . the river bank .").encode()
    shown = output_of("lexsel", "explain", "--model", model, "--word", "bat", stdin=text)
    assert "bat<n><sg> -> murciélago<n>" in shown and "For murciélago<n>: cave" in shown
    assert "Is the word to the left one like ball? No: it is cave<n>." in shown
    assert "orilla" not in shown
    found = json.loads(output_of("lexsel", "explain", "--model", model, "--json", stdin=text))
    assert [u["candidates"][0]["label"] for u in found["units"]] == ["murciélago<n>", "orilla<n>"]
    assert_fails(run("lexsel", "explain", "--model", model, "the bank"), 2, "--pair")


@needs("eng-spa")
def test_plain_text_gets_the_choices_of_the_real_pipeline():
    text = "The party won the election.\nIt was a birthday party\n\nHe likes the policy, or more"
    found = json.loads(output_of("lexsel", "explain", "--json", stdin=text.encode()))
    translated = output_of("lexsel", "translate", "--pair", "eng-spa", stdin=text.encode())
    nouns = [
        u["choice"] for u in found["units"] + found["decided_by_rules"] if "<n>" in u["source"]
    ]
    lemmas = [noun.partition("<")[0] for noun in nouns]
    assert lemmas == ["partido", "fiesta", "política"]
    assert [word for word in translated.replace(",", "").split() if word in lemmas] == lemmas


def explained(pair, model, text, *flags):
    return output_of("lexsel", "explain", *pair.flags, "--model", model, text, *flags)


def test_a_learned_translation_is_marked_and_has_its_evidence(learned_pair):
    pair, model = learned_pair
    shown = explained(pair, model, "coin boat money bank. river boat.")
    assert shown.count("boat<n> -> ") == 1 and "boat<n> -> ferry<n> (learned)" in shown
    assert "+ferry<n>: learned from 40 of the word's " in shown
    assert "came near the dictionary's for: boat." in shown
    assert "boat<n> -> ship<n>" in explained(pair, model, "coin boat money bank.", "--word", "boat")
    assert "ferry" not in explained(pair, model, "river boat. river bank.", "--no-extend")
    (unit,) = json.loads(explained(pair, model, "river boat.", "--json"))["units"]
    ferry, ship = unit["candidates"]
    assert (ferry["learned"]["origin"], ferry["learned"]["links"]) == ("learned", 40)
    assert (ship["learned"], ship["default"], unit["in_doubt"]) == (None, True, True)
    assert "net<n> -> mesh<n> (mended)\n  +mesh<n>: mended from mesh<n><m>" in explained(
        pair, model, "coin net."
    )


def test_the_guards_speak_in_words(full_model):
    explainer = Explainer(Decoder(full_model, scorers="frequency,order,faults"))

    def shown(sentence):
        units = list(explainer.explain(stream(sentence).encode()))
        return "\n".join(as_lines(Explained(units, [], ""), False))

    assert "The pair cannot generate precinto<n><m><sg>." in shown("seal")
    assert "faults" not in shown("seal")
    # Banco has twice orilla's examples, at a weight of a half.
    assert "lack of evidence: banco<n> leads by 0.35, and needs 0.50." in shown("bank")
