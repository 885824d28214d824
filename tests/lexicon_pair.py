"""A toy pair with inflection, and a lexicon of words that it lacks.

Its source language is an invented one that passes for Icelandic, so that compounds are split.
"""

from toy_pair import ToyPair

NOUNS = {"katur": "cat", "hundur": "dog", "borgur": "city", "ladur": "lady", "tellur": "tower"}
VERBS = {"hoppa": "jump", "talka": "talk", "kalla": "call"}
LEXICON = """\
geitur\tgoat\tn
flugur\tfly\tn
stormur\tstorm\tn
stormur\ttempest\tn
vandra\twalk\tv
gefasta\tcall off\tv
sirenur\tsiren\tn
lampur\tlamp\tn
mellan\tbetween\tprep
mellur\tmiddle\tn
"""


def source_forms(lemma):
    stem = lemma[:-2] if lemma.endswith("ur") else lemma[:-1]
    if lemma.endswith("ur"):
        return f"{lemma}.n.sg {stem}ar={lemma}.n.pl {stem}an={lemma}.n.du"
    return f"{lemma}.vblex.inf {stem}adi={lemma}.vblex.past"


def noun_forms(lemma):
    plural = f"{lemma[:-1]}ies" if lemma.endswith("y") else f"{lemma}s"
    return f"{lemma}.n.sg {plural}={lemma}.n.pl"


def lexicon_pair(folder, source="isl"):
    """The analyser has `lampur` and the bidix lacks it. The generator has `goat` too."""
    target_nouns = [*NOUNS.values(), "goat", "storm", "walker"]
    target_verbs = (f"{x}.vblex.inf {x}ed={x}.vblex.past" for x in VERBS.values())
    entries = [f"{a}:{b}" for a, b in NOUNS.items()]
    entries += [f"{a}.vblex:{b}.vblex" for a, b in VERBS.items()]
    pair = ToyPair(
        folder,
        " ".join(map(source_forms, [*NOUNS, *VERBS, "lampur"])),
        " ".join([*map(noun_forms, target_nouns), *target_verbs]),
        " ".join(entries),
        source=source,
        target="eng",
    )
    (pair.folder / "lexicon.tsv").write_text(LEXICON)
    return pair
