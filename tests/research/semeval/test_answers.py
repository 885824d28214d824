import pytest

from lexsel_rbmt import train
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.readers.lexicons.wordnet import noun_senses, read_wordnet
from lexsel_rbmt.research.semeval.answers import Answerer
from lexsel_rbmt.research.semeval.senses import Dictionaries
from lexsel_rbmt.research.semeval.spelling import Speller, singulars
from lexsel_rbmt.research.semeval.synonyms import Synonyms
from lexsel_rbmt.research.semeval.task_files import Instance

PAIRS = [
    *[("hard job", "duro tarea")] * 12,
    *[("paid job", "pagado empleo")] * 12,
    *[("task", "tarea")] * 6,
    *[("task", "cometido")] * 2,
    *[("employment", "empleo")] * 6,
    *[("employment", "ocupación")] * 2,
]


@pytest.fixture(scope="module")
def labeller(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answers")
    # Without tags, the commonest words are taken for function words.
    words = [f"q{a}{b}" for a in "abcdefg" for b in "abcdef"]
    rows = [(" ".join(words),) * 2] * 30 + PAIRS
    links = [" ".join(f"{n}-{n}" for n in range(len(line.split()))) for line, _ in rows]
    files = {name: folder / name for name in ("source", "target", "links")}
    for path, lines in zip(files.values(), [*zip(*rows, strict=True), links], strict=True):
        path.write_text("\n".join(lines), "utf-8")
    train(folder / "m", open_vocabulary=True, method="maxent", **files)
    return Labeller(folder / "m")


@pytest.fixture
def wordnet(tmp_path):
    nouns = (
        '00000100 04 n 02 job 0 Piece_of_work 1 000 | a duty; "the job is done"  \n'
        "00000200 06 n 01 pot a 001 @ 00000100 n 0000 | a vessel  \n"
    )
    for name in ("noun", "verb", "adj", "adv"):
        (tmp_path / f"data.{name}").write_text(nouns * (name == "noun"))
    (tmp_path / "tab").write_text("00000100-n\tlemma\tfaena\n00000200-n\tlemma\tolla\n")
    return tmp_path, tmp_path / "tab"


def answers(labeller, word, before, **files):
    instances = [Instance(f"{word}.n", "1", before, word, "")]
    return Answerer(labeller, "es", instances, Dictionaries(**files)).answer(instances)[0]


def test_synonyms_come_through_other_source_words(labeller):
    # "task" has 6 of the 18 links of "tarea", and "cometido" has 2 of its 8. Totals are smoothed.
    found = Synonyms(labeller, Speller(labeller))({"tarea": 0.5}, "job")
    assert found == pytest.approx({"cometido": 0.5 * 6 / 20 * 2 / 10})


def test_the_synonyms_of_the_sense_in_context_come_first(labeller):
    assert answers(labeller, "job", "hard")[:4] == ["tarea", "empleo", "cometido", "ocupación"]
    assert answers(labeller, "job", "paid")[:4] == ["empleo", "tarea", "ocupación", "cometido"]


def test_a_wordnet_adds_answers_and_gives_all_of_an_unseen_words(labeller, wordnet):
    found = answers(labeller, "job", "hard", wordnet=wordnet)
    assert found[0] == "tarea" and "faena" in found
    assert answers(labeller, "pot", "a", wordnet=wordnet)[0] == "olla"
    assert len({*answers(labeller, "pot", "a")} - {"olla"}) == 5


def test_a_synsets_gloss_has_its_synonyms_and_no_examples(wordnet):
    found = noun_senses(wordnet[0], read_wordnet(*wordnet), {"job"})
    assert list(found) == [("job", "n", "piece of work, a duty", ("faena",))]


def test_a_plural_counts_for_its_singular():
    found = singulars(["cepas", "cepa", "tensiones", "tension", "crisis"])
    assert list(found.values()) == ["cepa", "cepa", "tension", "tension", "crisis"]
