import pytest
from support import needs, side

from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.probing.probes import Prober
from lexsel_rbmt.edits.probing.spellings import find_spellings
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.examples.target_text import Spelling
from lexsel_rbmt.jobs.workers import Workers


def answer_in(candidates, translation, spellings=None):
    # The lines on either side hold every candidate, and must not count.
    others = "^ser<vbser>$ ^fiesta<n>$ ^partido<n>$ ^de<pr>$"
    source = side("^x$", f"^y<n>/z<n>$ ^w<n>/{candidates}$", "^x$")
    target = link_bitext(source, side(others, f"^z<n>$ {translation}", others), spellings)
    (answer,) = label_from_bitext(target).answers
    return answer


@pytest.mark.parametrize(
    ("candidates", "translation", "answer"),
    [
        ("Fiesta<n>/Partido<n>", "^el<det>$ ^partido<n><pl>$", 1),
        ("fiesta<n>/partido<n>", "^grupo<n>$", ABSENT),
        ("fiesta<n>/partido<n>", "", ABSENT),
        ("fiesta<n>/partido<n>", "^*partido$", 1),
        ("fiesta<n>/partido<n>", "^partidos/partido<n><pl>$", 1),
        ("óga<n>/kaʼa<n>", "^ka'a<n>$", 1),
        ("pensar<vblex>/creer<vblex>", "^creer# que<vblex>$ ^que<cnjsub>$", 1),
        ("haber<vblex>/tener<vblex>", "^tener# lugar<vblex>$", ABSENT),
        ("llegar<vblex>/llegar# a ser<vblex>", "^llegar<vblex>$ ^a<pr>$ ^ser<vbser>$", 1),
        ("llegar<vblex>/llegar# a ser<vblex>", "^llegar<vblex>$ ^a<pr>$", 0),
        ("cura<n><m>/cura<n><f>", "^cura<n><f><sg>$", 1),
        ("cura<n><m>/cura<n><f>", "^*cura$", ABSENT),
        # A synonym is no sign that the word is dropped.
        ("de<pr>/", "^desde<pr>$", ABSENT),
        ("de<pr>/", "", 1),
        ("de<pr>/", "^de<pr>$", 0),
    ],
)
def test_the_answer_in_a_translation(candidates, translation, answer):
    assert answer_in(candidates, translation) == answer


def test_a_candidate_that_translates_another_word_is_no_answer():
    source = side(*["^w<n>/a<n>/b<n>$ ^v<n>/b<n>$"] * 2, *["^v<n>/b<n>$"] * 5)
    target = side("^a<n>$ ^b<n>$", "^c<n>$ ^b<n>$", *["^b<n>$"] * 5)
    assert list(label_from_bitext(link_bitext(source, target)).answers) == [0, ABSENT]


@pytest.mark.parametrize(("translation", "answer"), [("^se<prn>$ ^ir<v>$", 1), ("^ir<v>$", 0)])
def test_a_pronoun_tells_a_pronominal_verb_from_the_plain_one(translation, answer):
    spellings = {"irse<v>": Spelling("ir", frozenset(["prn"]))}
    assert answer_in("ir<v>/irse<v>", translation, spellings) == answer


@needs("eng-spa", "spa-eng")
def test_the_pair_itself_says_how_a_pronominal_verb_is_analysed():
    languages = Languages("eng-spa")
    source = side_of(languages.source_analyser()(["They worry.", "He worries a lot."]))
    analyser = languages.target_analyser()
    target = side_of(analyser(["Se preocupan.", "Se preocupa mucho."]))
    prober = Prober(source, PairRunner(languages.mode(), Workers(1)))
    spelling = find_spellings(prober, target, analyser)["preocuparse<vblex>"]
    assert spelling == Spelling("preocupar", frozenset(["prn"]))
