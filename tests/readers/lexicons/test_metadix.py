from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary

METADIX = """<dictionary><pardefs>
<pardef n="end"><e><p><l><prm/><s n="n"/></l><r>o<s n="n"/><sa/></r></p></e></pardef>
<pardef n="noun"><e><par n="end"/></e></pardef>
</pardefs><section id="main" type="standard">
<e><p><l>ban</l><r>banc</r></p><par n="noun" prm="k" sa="m"/></e>
<e><p><l>cat</l><r>gat</r></p><par n="end"/></e>
</section></dictionary>"""


def test_the_parameters_of_paradigms_are_filled_in(tmp_path):
    (path := tmp_path / "a.metadix").write_text(METADIX)
    assert read_dictionary(path) == [("bank<n>", "banco<n><m>", ""), ("cat<n>", "gato<n>", "")]
    assert Bidix(path).look_up(b"^bank<n><pl>$") == b"^bank<n><pl>/banco<n><m><pl>$"
