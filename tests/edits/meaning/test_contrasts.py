"""The vetoes on a translation that says something else of the same kind."""

from pathlib import Path

import pytest
from edit_support import proposed
from support import ROOT, side

from lexsel_rbmt.edits.lexicons import Lexicons
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.stream.units import parse_reading

FOLDER = ROOT / "data/languages/contrasts"


def forbids(languages, entry, target, lexicons=None):
    word, *offered = map(parse_reading, entry.split("/"))
    contrasts = Contrasts(languages.split("-"), lexicons or Lexicons())
    return contrasts.forbids(word, offered, parse_reading(target))


@pytest.mark.parametrize(
    ("languages", "entry", "wrong", "right"),
    [
        ("eng-spa", "uncle<n>/tío<n>", "abuelo<n>", "tito<n>"),
        ("eng-spa", "lady<n>/dama<n>", "caballero<n>", "señora<n>"),
        ("eng-spa", "week<n>/semana<n>", "mes<n>", "semanita<n>"),
        ("eng-spa", "March<n>/marzo<n>", "abril<n>", "marcha<n>"),
        ("eng-fra", "Danish<adj>/danois<adj>", "suédois<adj>", "scandinave<adj>"),
        ("spa-eng", "comprar<vblex>/buy<vblex>", "sell<vblex>", "purchase<vblex>"),
        ("es-fr", "menos<adv>/moins<adv>", "plus<adv>", "moins<preadv>"),
        ("spa-eng", "estropear<vblex>/spoil<vblex>", "fuck<vblex>", "ruin<vblex>"),
        # A word that can mean either may get either.
        ("swe-eng", "låna<vblex>/lend<vblex>", "fuck<vblex>", "borrow<vblex>"),
        # A modal or a numeral gets no looser word, and no other word becomes one.
        ("eng-spa", "must<vaux>/deber<vbmod>", "querer<vblex>", "tener# que<vbmod>"),
        ("eng-spa", "third<det><ord>/tercero<det><ord>", "otro<det>", "tercero<adj>"),
        ("eng-spa", "so<adv>/tan<adv>", "más<adv>", "así<adv>"),
        # One list is enough, as the bidix shows what the other language's word means.
        ("xxx-eng", "knabo<n>/boy<n>", "girl<n>", "lad<n>"),
    ],
)
def test_another_member_of_the_class_is_forbidden(languages, entry, wrong, right):
    assert forbids(languages, entry, wrong)
    assert not forbids(languages, entry, right)


def test_a_vulgar_word_may_translate_a_vulgar_one():
    assert not forbids("spa-eng", "mierda<n>/crap<n>", "shit<n>")


def test_only_the_reverse_bidix_overrules_a_list_and_not_for_a_vulgar_word():
    entry, pairs = "niña<n>/girl<n>", [("niña", "boy"), ("niña", "bitch")]
    assert forbids("spa-eng", entry, "boy<n>", Lexicons(others=[pairs]))
    assert not forbids("spa-eng", entry, "boy<n>", Lexicons(pairs))
    assert forbids("spa-eng", entry, "bitch<n>", Lexicons(pairs))


def test_a_wordnet_adds_opposites():
    lexicons = Lexicons(are_opposites=lambda *pair: pair == ("opaque", "transparent"))
    assert not forbids("spa-eng", "opaco<adj>/opaque<adj>", "transparent<adj>")
    assert forbids("spa-eng", "opaco<adj>/opaque<adj>", "transparent<adj>", lexicons)


@pytest.mark.parametrize(("lemma", "lemmas"), [("muchacha", []), ("muchacho", ["muchacho"])])
def test_a_bitext_cannot_propose_it(lemma, lemmas):
    source = side(*["^boy<n>/chico<n>$ ^run<vblex>/correr<vblex>$"] * 5)
    target = side(*[f"^{lemma}<n>$ ^correr<vblex>$"] * 5)
    assert [x for _, x in proposed(link_bitext(source, target), (), ("eng", "spa"))] == lemmas


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.tsv")), ids=lambda path: path.stem)
def test_every_list_has_the_classes_of_the_english_one(path):
    def rows(file: Path):
        return [row.split("\t") for row in file.read_text("utf-8").splitlines()[1:]]

    english = {(name, member) for name, member, _ in rows(FOLDER / "eng.tsv")}
    assert {(name, member) for name, member, words in rows(path) if words} <= english
