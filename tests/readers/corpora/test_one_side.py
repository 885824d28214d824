"""A file for each language, with its sentences in JSON or SGML."""

import json

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences

ENGLISH = ["Salt & pepper.", "", "It is late."]
SPANISH = ["Sal y pimienta.", "Sí.", "Es tarde."]


def as_json(lines):
    rows = ({"id": n, "title": f"On {n} things", "text": line} for n, line in enumerate(lines))
    return "".join(f"{json.dumps(row)}\n" for row in rows)


def as_sgml(lines):
    segments = "".join(f'<seg id="{n}">{line}</seg>\n' for n, line in enumerate(lines))
    return f'<refset setid="a">\n<doc docid="b">\n<p>\n{segments}</p>\n</doc>\n</refset>\n'


def as_xml(lines):
    segments = "".join(f"<seg>\n{line.replace('&', '&amp;')} </seg>" for line in lines)
    return f'<?xml version="1.0"?>\n<mteval><title>A talk</title>{segments}</mteval>'


@pytest.mark.parametrize("write", [as_json, as_sgml, as_xml])
def test_only_the_sentences_are_read(tmp_path, write):
    for name, lines in [("a.en", ENGLISH), ("a.es", SPANISH)]:
        (tmp_path / name).write_text(write(lines), "utf-8")
    pairs = list(zip(ENGLISH, SPANISH, strict=True))
    assert list(read_bitext([tmp_path / "a.en"], [tmp_path / "a.es"])) == pairs
    assert list(read_bitext([], [], [tmp_path], languages=("en", "es"))) == pairs
    assert list(read_sentences([tmp_path / "a.es"])) == SPANISH


def test_json_with_several_texts_needs_the_language(tmp_path):
    (path := tmp_path / "f").write_text(json.dumps({"en": "Late.", "es": "Tarde."}))
    assert list(read_sentences([path], None, "spa")) == ["Tarde."]
    with pytest.raises(
        LexselError, match=r"no heading names the sentences. Its JSON keys are 1 'en', 2 'es'"
    ):
        list(read_sentences([path]))


@pytest.mark.parametrize(
    ("line", "message"),
    [("<s>It is late.</s>", "are markup"), ("7\tIt is late.", "several columns")],
)
def test_other_wrappings_are_refused(tmp_path, line, message):
    (tmp_path / "f").write_text(f"{line}\n" * 6)
    with pytest.raises(LexselError, match=message):
        list(read_sentences([tmp_path / "f"]))
