"""Spanish to Guarani: lookup's units become inflected words."""

import pytest
from support import output_of

from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.morphology.generation import MAX_CLAUSE_UNITS, Generator
from lexsel_rbmt.morphology.mapping import mapping_into
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.morphology.streams import TagFormat, analyse_stream
from lexsel_rbmt.stream.scanner import map_units

# Guarani is on the left, and the tags are not those of the bundled dictionary.
DIX = """<dictionary><section id="main" type="standard">
  <e><p><l>karu<s n="v"/><s n="tv"/></l><r>cenar<s n="vblex"/></r></p></e>
  <e><p><l>yta<s n="v"/><s n="iv"/></l><r>nadar<s n="vblex"/></r></p></e>
  <e><p><l>menda<s n="v"/><s n="iv"/></l><r>casar<s n="vblex"/></r></p></e>
  <e><p><l>haʼe<s n="vbser"/><s n="iv"/></l><r>ser<s n="vbser"/></r></p></e>
  <e><p><l>tupa<s n="n"/></l><r>cama<s n="n"/><s n="f"/><s n="sg"/></r></p></e>
  <e><p><l>týra<s n="n"/></l><r>pan<s n="n"/><s n="m"/><s n="sg"/></r></p></e>
</section></dictionary>"""


@pytest.fixture(scope="module")
def guarani():
    return TagFormat(Morphology("grn"))


@pytest.fixture(scope="module")
def generate(guarani):
    return Generator(guarani, mapping_into("grn")).stream


@pytest.fixture(scope="module")
def looked_up():
    spanish, bundled = TagFormat(Morphology("spa")), Bidix("spa-grn")
    return lambda text, bidix=bundled: b"".join(
        map_units(bidix.look_up, analyse_stream(spanish, [text.encode()]))
    )


@pytest.fixture
def dix(tmp_path):
    (tmp_path / "grn-spa.dix").write_text(DIX, "utf-8")
    return tmp_path / "grn-spa.dix"


@pytest.mark.parametrize(
    ("spanish", "wanted"),
    [
        ("Comen pan.", "Okaru mbujape."),
        ("Caminaremos", "Jaguatáta"),
        ("Bebo agua", "Ha'u y"),
        ("Los perros comen", "Jaguakuéra okaru"),
        ("mi casa", "cheróga"),
        ("Quiero comer", "Aipota akaru"),
        ("el perro que come", "jagua okarúva"),
        ("En la casa grande", "Óga guasúpe"),
        ("con su madre", "isy ndive"),
        # A word with no translation is written as it came.
        ("Vivo en Cartes", "Aiko *Cartes-pe"),
        ("McLeod", "*McLeod"),
        # A negation joins its verb.
        ("No comieron pan", "Ndokarúi mbujape"),
        ("No hablarán", "Noñe'ẽmo'ãi"),
        ("No voy", "Ndahái"),
        ("No lo sé", "Chupe ndaikuaái"),
        ("No hemos comido", "Ndajakarúi"),
        ("No hay pan", "Noĩri mbujape"),
        # A negation that cannot join a verb stays as a word.
        ("No", "Nahániri"),
        ("No, comen", "Nahániri, okaru"),
        ("no\ncomen", "nahániri\nokaru"),
        ("no\0comen", "nahániri\0okaru"),
        ("no los perros", "nahániri jaguakuéra"),
        ("no legislan", "nahániri *legislan"),
        ("no no comen", "nahániri ndokarúi"),
        ("sin pan", "mbujape 'ỹre"),
        # Only a dropped word's own space goes.
        ("No [<b>]comen[</b>]  el pan \\$\n", "[<b>]Ndokarúi[</b>]  mbujape \\$\n"),
        ("pan de.", "mbujape."),
    ],
)
def test_translation(generate, looked_up, spanish, wanted):
    assert b"".join(generate([looked_up(spanish)])).decode() == wanted


@pytest.mark.parametrize(
    ("stream", "wanted"),
    [
        ("^Karu<v><pl><pri><p3>$ ^mbujape<n><sg><m>$^.<sent>$", "Okaru mbujape."),
        ("^@no<adv>$ ^karu<v><tv><sg><pri><p1>$", "ndakarúi"),
        ("^karu<v><neg><p1sg>$ ^karu<v><neg><bogus>$", "ndakarúi #karu"),
        ("^comer<vblex><sg><pri><p1>/k%<v>$", "#k%"),
    ],
)
def test_other_streams(generate, stream, wanted):
    assert b"".join(generate([stream.encode()])).decode() == wanted


def test_the_mapping_fits_the_grammar(guarani):
    mapping = mapping_into("grn")
    joins = [join.features for joins in mapping.joins.values() for join in joins]
    for features in [*mapping.defaults.values(), *mapping.features.values(), *joins]:
        assert set(features.items()) <= set(guarani.morphology.atoms)
    assert not any(guarani.analysis(f"a{tag}") for tag in mapping.source_tags)


def test_reads_do_not_matter(generate, looked_up):
    long_clause = "no comen " * MAX_CLAUSE_UNITS
    stream = looked_up(f"No [\n]han comido en mi casa.\0pan {long_clause}") + b"\xff ^\xff$ ^open"
    whole = b"".join(generate([stream]))
    assert b"".join(generate(bytes([byte]) for byte in stream)) == whole
    assert whole.count(b"ndokar") + whole.count("nahániri".encode()) == MAX_CLAUSE_UNITS
    assert whole.endswith(b"\xff ^\xff$ ^open")


def test_a_nul_flushes(generate, looked_up):
    def chunks():
        yield looked_up("no comen\0")
        pytest.fail("The generator read on.")

    assert next(generate(chunks())).decode() == "ndokarúi\0"


def test_a_dictionary_with_other_tags(generate, looked_up, dix):
    stream = looked_up("No cenamos en las camas. No es nada.", Bidix(dix, reverse=True))
    assert b"".join(generate([stream])).decode() == "Ndajakarúi tupakuérape. Ndaha'éi *nada."


def test_two_dictionaries(dix):
    stream = output_of("lexsel", "morph", "analyse", "spa", "-z", stdin=b"No cenan pan en casa.")
    stream = output_of("lexsel", "lookup", "spa-grn", dix, stdin=stream.encode())
    text = output_of("lexsel", "morph", "generate", "grn", "-z", stdin=stream.encode())
    assert text == "Ndokarúi mbujape ógape."
