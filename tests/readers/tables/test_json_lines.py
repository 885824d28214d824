import json

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.readers.corpora.bitext import read_bitext

PAIRS = [('She said "no".', 'Dijo "no".'), ("A year, then.", "Un año, pues."), ("Rain.", "Lluvia.")]


def saved(path, objects):
    path.write_text("".join(f"{json.dumps(each)}\n" for each in objects))
    return path


def read(path, **options):
    return list(read_bitext([], [], [path], languages=("eng", "spa"), **options))


@pytest.mark.parametrize(
    "form",
    [
        lambda n, s, t: {"id": n, "es": t, "fr": "Oui.", "en": s},
        lambda n, s, t: {"id": str(n), "translation": {"es": t, "en": s}},
        lambda n, s, t: {"tgt": t, "src": s, "score": 0.5, "tokens": s.split() * 2},
        lambda n, s, t: {"target": {"text": t, "lang": "es"}, "source": {"text": s, "lang": "en"}},
        lambda n, s, t: {"sentence_spa_Latn": t, "sentence_eng_Latn": s},
        lambda n, s, t: {"input": s, "output": [t]},
        lambda n, s, t: {
            "sourceLanguage": "en",
            "targetLanguage": "es",
            "source": {"content": s},
            "mt": {"engine": "Any", "content": "Un borrador."},
            "target": {"content": t},
        },
        lambda n, s, t: {"en": s, "es": t} if n else {"es": t, "en": s.replace(" ", "\n")},
    ],
)
def test_the_keys_are_found(tmp_path, form):
    assert read(saved(tmp_path / "f", [form(n, *pair) for n, pair in enumerate(PAIRS)])) == PAIRS


def test_named_keys_and_missing_values(tmp_path):
    objects = [{"a": "Sí.", "b": "Yes."}, {"a": None, "b": "No."}, {"b": "Half \ud83d"}]
    found = read(saved(tmp_path / "f", objects), columns=["b", "a"])
    assert found == [("Yes.", "Sí."), ("No.", ""), ("Half \ufffd", "")]


@pytest.mark.parametrize("missing", [None, float("nan"), "nan", "N/A"])
def test_a_missing_value_is_no_sentence(tmp_path, missing):
    assert read(saved(tmp_path / "f", [{"en": "Rain.", "es": missing}])) == [("Rain.", "")]


def test_faults(tmp_path):
    path = saved(tmp_path / "f", [{"id": 1, "en": "Yes."}, {"id": 2, "en": "No."}])
    with pytest.raises(
        LexselError, match=r"no heading names the target \(spa\). Its JSON keys are 1 'id', 2 'en'"
    ):
        read(path)
    path.write_text('{"en": "A", "es": "B"}\n{"en": "C", "es": "D"}\n\n{"en": "E", \n')
    with pytest.raises(LexselError, match="f, line 4: not a JSON object"):
        read(path)


def test_comments_and_fences(tmp_path):
    (tmp_path / "f").write_text('```jsonl\n// By me\n{"en": "Rain.", "es": "Lluvia."}\n```\n')
    assert read(tmp_path / "f") == [("Rain.", "Lluvia.")]
