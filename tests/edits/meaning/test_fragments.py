"""A learned translation is the whole translation, or it is not learned."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from edit_support import proposed
from support import needs, output_of, side
from toy_pair import ToyPair

from lexsel_rbmt import train
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.meaning.fragments import find_fragments
from lexsel_rbmt.examples.alignment.agreement import TokenLinks
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.examples.multiwords import with_multiwords

DICTIONARY = {f"thing{letter}": f"cosa{letter}" for letter in "abcdefghijkl"} | {
    "not": "no",
    "clear": "claro",
    "fair": "justo",
    "kind": "amable",
    "even": "liso",
    "safe": "seguro",
    "able": "capaz",
    "emigrant": "emigrante",
}


def fragments_of(*cases):
    """Each case is source words, target words and a count. The last word of each side is linked.

    Two more words with sure links stand around them.
    """
    chance, things = random.Random(0), [word for word in DICTIONARY if word.startswith("thing")]
    plain = [(word, DICTIONARY[word], 40) for word in DICTIONARY]
    sources, targets, places = [], [], []
    for ours, theirs, count in [*plain, *cases]:
        for _ in range(count):
            before, after = chance.sample(things, 2)
            start = sum(map(len, targets))
            sources.append([before, *ours.split(), after])
            targets.append([DICTIONARY[before], *theirs.split(), DICTIONARY[after]])
            end = start + len(targets[-1])
            places += [start, *[ABSENT] * ours.count(" "), end - 2, end - 1]
    offered = {word: DICTIONARY.get(word, f"@{word}") for line in sources for word in line}
    source = side(*(" ".join(f"^{w}<adj>/{offered[w]}<adj>$" for w in own) for own in sources))
    target = side(*(" ".join(f"^{word}<adj>$" for word in own) for own in targets))
    linked = replace(link_bitext(source, target), places=np.array(places))
    found = find_fragments(linked).not_as_entries
    return {f"{word} {other}".replace("<adj>", "") for word, other in found}


@pytest.mark.parametrize(
    ("case", "pair"),
    [
        # A companion in the translation, and one in the source.
        (("shallow", "no hondo", 12), "shallow hondo"),
        (("not able", "inepto", 12), "able inepto"),
        # The translation of a part, though no word is unaligned.
        (("unsafe", "seguro", 3), "unsafe seguro"),
        (("kindless", "amable", 3), "kindless amable"),
        # The translation of a word with another prefix.
        (("immigrant", "emigrante", 12), "immigrant emigrante"),
    ],
)
def test_a_part_of_a_translation_is_a_fragment(case, pair):
    assert fragments_of(case) == {pair}


@pytest.mark.parametrize(
    "case",
    [
        ("shallow", "somero", 3),
        ("unsafe", "peligroso", 3),
        # An inflection, and a prefix that many links show to say nothing.
        ("safes", "seguro", 3),
        ("failsafe", "seguro", 12),
    ],
)
def test_a_whole_translation_is_none(case):
    assert not fragments_of(case)


def test_the_markers_of_an_affix_give_away_a_pair_with_no_companion_of_its_own():
    rare = [("cheap", "caro", 1), ("cheap", "poco caro", 1), ("dear", "caro", 30)]
    words = ["clear", "fair", "kind", "even"]
    negative = [(f"un{word}", f"poco {DICTIONARY[word]}", 2) for word in words]
    others = [("little", "poco", 30), ("thinga", "cosaa", 400)]
    assert "cheap caro" not in fragments_of(*rare, *others)
    assert "cheap caro" in fragments_of(*rare, *others, *negative)


def test_a_word_of_grammar_is_a_companion_only_where_a_prefix_is_left_over(monkeypatch):
    monkeypatch.setattr("lexsel_rbmt.edits.meaning.companions.GRAMMAR_MIN_PAIRS", 1)
    cases = [("unsafe", "de seguro", 30), ("wooden", "de madera", 30)]
    assert fragments_of(*cases) == {"unsafe seguro"}


def test_a_spurious_link_does_not_hide_a_companion():
    lines = [
        *[(f"^a{n}<n>/b{n}<n>$", f"^b{n}<n>$") for n in range(40)] * 9,
        *[("^not<adv>/no<adv>$", "^no<adv>$"), ("^you<prn>/tú<prn>$", "^tú<prn>$")] * 60,
        *[("^unless<cnjadv>/salvo<cnjadv>$ ^you<prn>/tú<prn>$", "^si<cnjadv>$ ^no<adv>$")] * 12,
    ]
    linked = link_bitext(*(side(*own) for own in zip(*lines, strict=True)))
    # Each word is linked to the one in its own place, and so `you` to `no`.
    places = np.arange(len(linked.places))
    linked = replace(linked, places=places, links=TokenLinks(places, np.ones(len(places))))
    assert ("unless<cnjadv>", "si<cnjadv>") in find_fragments(linked).not_as_entries


@pytest.mark.parametrize(("tag", "fragments"), [("adv", 1), ("pr", 0)])
def test_a_particle_that_translates_as_an_adverb_is_no_mere_grammar_of_a_verb(tag, fragments):
    plain = [f"^a{n}<vblex>/b{n}<vblex>$" for n in range(40)] * 9
    source = side(*plain, *[f"^ne<part>/not<{tag}>$"] * 40, *["^ne<part>$ ^uspjeti<vblex>$"] * 12)
    targets = [f"^b{n}<vblex>$" for n in range(40)] * 9
    target = side(*targets, *[f"^not<{tag}>$"] * 40, *["^fail<vblex>$"] * 12)
    places = [*range(400), *(place for n in range(400, 412) for place in (ABSENT, n))]
    found = find_fragments(replace(link_bitext(source, target), places=np.array(places)))
    assert list(found.not_as_entries) == [("uspjeti<vblex>", "fail<vblex>")] * fragments


def test_a_multiword_is_proposed_whole_unless_the_source_has_a_word_for_its_end():
    lines = ["^buscar<vblex>/search<vblex>$", "^creer<vblex>/think<vblex>$ ^en<pr>/on<pr>$"]
    source = side(*lines * 9, "^por<pr>/for<pr>$", "^dentro<pr>/in<pr>$")
    target = side(*["^look<vblex># for$", "^believe<vblex># in$"] * 9, "^for<pr>$", "^in<pr>$")
    linked = link_bitext(source, target)
    # The aligner cannot tell which of two words that always come together has the link.
    linked.places[:27] = [n for line in range(0, 18, 2) for n in (line, line + 1, -1)]
    whole = with_multiwords(linked)
    found = dict(proposed(whole))
    assert found == {"buscar<vblex>": "look# for", "creer<vblex>": "believe"}


NOUNS = {"boat": "ship", "coin": "penny", "river": "stream", "money": "cash"}


def negating_pair(folder, entries=""):
    """The translators write `void` as `nay firm`, and `huge` as `vast`."""
    source = " ".join([*NOUNS, "not.adv good.adj void.adj huge.adj"])
    target = " ".join([*NOUNS.values(), "nay.adv sound.adj firm.adj null.adj large.adj vast.adj"])
    bidix = " ".join(f"{word}:{other}" for word, other in NOUNS.items())
    bidix += f" not.adv:nay.adv good.adj:sound.adj void.adj:null.adj huge.adj:large.adj {entries}"
    pair = ToyPair(folder, source, target, bidix)
    chance, rows = random.Random(0), []
    endings = [("good", "sound")] * 4 + [("not good", "nay sound"), *[("not", "nay")] * 4]
    for ours, theirs in [*endings, ("void", "nay firm"), ("huge", "vast")] * 40:
        nouns = chance.sample(list(NOUNS), 2)
        rows.append((f"{' '.join(nouns)} {ours}.", f"{' '.join(map(NOUNS.get, nouns))} {theirs}."))
    return pair, pair.bitext(rows)


def translated(pair, files, text, **options):
    train(pair.folder / "m", jobs=1, method="maxent", **pair.keywords, **files, **options)
    command = ["lexsel", "translate", *pair.flags, "--model", pair.folder / "m"]
    return output_of(*command, stdin=text.encode()).strip()


@needs("lt-comp", "cg-comp")
def test_half_of_a_negation_is_neither_learned_nor_suggested(tmp_path):
    pair, files = negating_pair(tmp_path)
    assert translated(pair, files, "boat void. boat huge.", extend=True) == "ship null. ship vast."
    flags = ["--source", files["source"], "--target", files["target"], "--json"]
    missing = json.loads(output_of("lexsel", "suggest", *pair.flags, *flags))["missing"]
    assert [each["target"] for each in missing] == ["vast<adj>"]


@needs("lt-comp", "cg-comp")
def test_the_dictionarys_own_fragment_does_not_win(tmp_path):
    pair, files = negating_pair(tmp_path, "void.adj:firm.adj huge.adj:vast.adj")
    assert translated(pair, files, "boat void. boat huge.") == "ship null. ship vast."


def test_a_candidate_that_the_targets_tagger_misreads_is_no_new_translation():
    source = side(*["^van<pr>/van<pr>/in<pr>$"] * 10)
    bitext = link_bitext(source, side(*["^van<adv>$", "^af<adv>$"] * 5))
    assert proposed(replace(bitext, places=np.arange(10))) == [("van<pr>", "af")]
