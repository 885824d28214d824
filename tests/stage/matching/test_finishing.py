"""What edits do to the finished sentence of a real pair: agreement, spaces, and users' words."""

import pytest
from edit_support import output, phrase
from support import needs, output_of, run

from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.edits import DROPPED
from lexsel_rbmt.model.file import read_model, write_model

pytestmark = needs("eng-spa", "lt-paradigm")
APAGAR = output("apagar", "vblex")
PHRASES = [
    phrase("turn<vblex> off<pr>", APAGAR, DROPPED),
    phrase("turn<vblex> off<adv>", APAGAR, DROPPED, has_gap=True),
    phrase("even<adv> though<cnjadv>", DROPPED, output("aunque", "cnjadv")),
    phrase("ballot<n> box<n>", output("urna", "n", "n f"), DROPPED),
    phrase("way<n> out<adv>", DROPPED, output("salida", "adv", "n f sg")),
    # The tagger reads `fine` as an adverb here, so transfer has no rule for its article.
    phrase("fine<adv> of<pr>", output("multa", "adv", "n f sg"), None),
    phrase("fine<adv> be<vbser>", output("multa", "adv", "n f sg"), None),
]
CORRECTIONS = """
router\tenrutador
citizen badge\tDNI
Teams\tTeams
tokenize\ttokenizar
The boxes are in the old garage.\tgarage\t+cocherón
The curry is hot.\thot\t+picantoso
"""


def translated(model, *lines, flags=()):
    command = ["lexsel", "translate", "--pair", "eng-spa", "--model", model, *flags]
    return output_of(*command, stdin="\n".join(lines).encode()).split("\n")


@pytest.fixture(scope="module")
def phrases(tmp_path_factory):
    path = tmp_path_factory.mktemp("phrases") / "m"
    write_model(with_edits(read_model("eng-spa"), PHRASES), path)
    return path


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    """A model with a user's words, and the warnings that making it gave."""
    folder = tmp_path_factory.mktemp("corrected")
    (folder / "c").write_text(CORRECTIONS, "utf-8")
    result = run("lexsel", "correct", folder / "c", "--pair", "eng-spa", "-o", folder / "m")
    assert result.returncode == 0, result.stderr
    return folder / "m", result.stderr.decode()


def test_a_dropped_word_takes_its_space_with_it(phrases):
    cases = {
        "John turned off the light.": "John apagó la luz.",
        "The boy will turn the lamp off.": "El chico apagará la lámpara.",
        'The boy says: "Even though the dog eats".': 'El chico dice: "Aunque el perro come".',
        "The boy  will turn the lamp off.": "El chico  apagará la lámpara.",
    }
    assert translated(phrases, *cases) == list(cases.values())


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("The boy paid a fine of ten euros.", "una multa de"),
        ("The boy paid a new fine of ten euros.", "una multa nueva de"),
        ("The boy saw the new ballot boxes.", "vio las urnas nuevas."),
        ("Ballot boxes are new.", "Las urnas son nuevas."),
        ("The boy saw a way out.", "vio una salida."),
        ("The fine was expensive.", "La multa era cara."),
        ("The price of the fine was expensive.", "de la multa era caro."),
    ],
)
def test_articles_and_adjectives_agree_with_the_noun_of_a_phrase(phrases, source, wanted):
    assert wanted in translated(phrases, source)[0]


def test_a_users_word_is_inflected_and_keeps_its_capitals_and_gets_no_mark(corrected):
    cases = {
        "The routers are new.": "Los enrutadores son nuevos.",
        "The boy lost the citizen badge.": "El chico perdió el DNI.",
        "The boy opens Teams.": "El chico abre Teams.",
        "The boys tokenize the text.": "Los chicos tokenizan el texto.",
        "The boxes are in the old garages.": "Las cajas están en los cocherones viejos.",
        "The curries are hot.": "Los currys son picantosos.",
    }
    assert translated(corrected[0], *cases) == list(cases.values())


def test_an_added_word_that_the_generator_lacks_gets_a_warning_and_no_entry(corrected):
    model, warnings = corrected
    assert "lacks 'cocherón', so its forms are guessed: cocherón, cocherones." in warnings
    entries = output_of("lexsel", "suggest", "--model", model)
    assert "garage -> cocherón: given by a user" in entries and "<r>cocherón" not in entries


def test_a_term_leaves_a_link_its_text(corrected):
    html = '<p>The citizen <a href="x">badge</a> and the <b>citizen badge</b></p>'
    (line,) = translated(corrected[0], html, flags=["-f", "html-noent"])
    assert line.count("DNI") == 1 and "<b>DNI</b>" in line and '"x"></a>' not in line
