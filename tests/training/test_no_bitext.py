"""Training from target-language text, with Debian's eng-spa."""

import pytest
from support import assert_fails, needs, output_of, run

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.model.file import read_model

pytestmark = needs("eng-spa")

SPANISH = ["El partido ganó las elecciones.", "Hay música en la fiesta."] * 15
ENGLISH = ["The party won the election.", "There is music at the party."]


def written(folder, name, lines):
    (folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return folder / name


def translate(model, text, *flags):
    return output_of(
        "lexsel", "translate", "--pair", "eng-spa", "--model", model, *flags, stdin=text.encode()
    )


@pytest.mark.parametrize("back_translation", [True, False])
@pytest.mark.parametrize("source_text", [True, False])
def test_target_text_is_enough(tmp_path, back_translation, source_text):
    options = {"source_text": written(tmp_path, "en", ENGLISH * 9)} if source_text else {}
    target = written(tmp_path, "es", SPANISH)
    train(
        tmp_path / "m", pair="eng-spa", target=target, back_translation=back_translation, **options
    )
    output = translate(tmp_path / "m", " ".join(ENGLISH))
    assert output.index("partido") < output.index("fiesta")
    mix = read_model(tmp_path / "m").metadata["methods"]["mix"]
    assert ("memm" in mix) == (back_translation or source_text)
    assert "there is no bitext" in output_of("lexsel", "info", tmp_path / "m")


@pytest.mark.parametrize(("rivals", "expected"), [(21, "fiesta"), (400, "partido")])
def test_a_rival_needs_a_clear_lead_over_the_first_candidate(tmp_path, rivals, expected):
    target = written(tmp_path, "es", ["La fiesta."] * 20 + ["El partido."] * rivals)
    train(tmp_path / "m", pair="eng-spa", target=target, back_translation=False)
    assert expected in translate(tmp_path / "m", "The party.")


def test_wiktionary_decides_where_the_text_cannot(tmp_path):
    senses = [
        "party {n} (voters seeking office) :: partido",
        "party {n} (guests dancing) :: fiesta",
    ]
    senses += [
        "election {n} (voters fill an office) :: elección",
        "music {n} (guests dance to it) :: música",
    ]
    flags = ["--wiktionary", written(tmp_path, "w", senses), "--scorers", "graph-bilingual"]
    target = written(tmp_path, "es", ["El partido.", "La fiesta.", "La música.", "La elección."])
    output_of(
        "lexsel", "train", "--pair", "eng-spa", "--target", target, *flags, "-o", tmp_path / "m"
    )
    assert "partido" in translate(tmp_path / "m", ENGLISH[0])
    assert "fiesta" in translate(tmp_path / "m", ENGLISH[1])


@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
def test_more_target_text_serves_words_that_the_bitext_lacks(tmp_path):
    bitext = {
        "source": written(tmp_path, "en", ENGLISH * 15),
        "target": written(tmp_path, "es", SPANISH),
    }
    more = written(tmp_path, "more", ["Una política nueva."] * 3)
    documents = ["-", written(tmp_path, "ids", "aab")]
    train(tmp_path / "a", pair="eng-spa", method="memm", **bitext)
    train(
        tmp_path / "b",
        pair="eng-spa",
        method="memm",
        target_text=more,
        documents=documents,
        **bitext,
    )
    assert "póliza" in translate(tmp_path / "a", "The policy.", "--method", "most-frequent")
    assert "política" in translate(tmp_path / "b", "The policy.", "--method", "most-frequent")
    # Its own method asks for examples.
    assert "póliza" in translate(tmp_path / "b", "The policy.")


def test_what_cannot_be_done_without_bitext(tmp_path):
    target = written(tmp_path, "es", SPANISH)
    flags = ["--pair", "eng-spa", "--target", target, "-o", tmp_path / "m"]
    assert_fails(run("lexsel", "train", *flags, "--scorers", "svm"), 2, "svm", "Add --source")
    with pytest.raises(LexselError, match="differ in length"):
        train(
            tmp_path / "m", pair="eng-spa", target=target, documents=written(tmp_path, "ids", "ab")
        )
