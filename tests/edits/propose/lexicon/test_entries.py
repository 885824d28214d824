"""Lexicons' entries for unknown words, from training to the finished translation."""

import json
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lexicon_pair import LEXICON, lexicon_pair
from support import MULTILINGUAL, assert_fails, needs, needs_encoder, output_of, run

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.errors import ModelError
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.package_data import language_facts

pytestmark = needs("lt-comp", "lt-paradigm", "cg-comp")


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return lexicon_pair(tmp_path_factory.mktemp("pair"))


def trained(pair, path, *lexicons, **options):
    files = [path.with_suffix(f".{number}.tsv") for number in range(len(lexicons))]
    for file, text in zip(files, lexicons, strict=True):
        file.write_text(text)
    train(path, **pair.keywords, extend=True, lexicon=files, jobs=1, force=True, **options)
    return path


@pytest.fixture(scope="module")
def model(pair):
    return trained(pair, pair.folder / "model", LEXICON)


def translated(pair, model, text):
    flags = [*pair.flags, "--model", model]
    return output_of("lexsel", "translate", *flags, stdin=text.encode()).strip()


CASES = {
    # Inflected as the known words that end alike, on both sides.
    "katar geitar.": "cats goats.",
    "katur flugar.": "cat flies.",
    "katur vandradi.": "cat walked.",
    "katur gefastadi.": "cat called off.",
    # The first sense; a word that only the bidix lacks; a form that the target lacks.
    "katur stormur.": "cat storm.",
    "katur lampar.": "cat lamps.",
    "katur geitan.": "cat goat.",
    # Compounds of a listed word and a known one, with a linking letter or none.
    "katur geithundar.": "cat goat dogs.",
    "katur borgsstormur.": "cat city storm.",
    # A common word that begins a sentence, and names.
    "Geitar hoppadi.": "Goats jumped.",
    "Geitur hoppadi.": "*Geitur jumped.",
    "Geitar Blom hoppadi.": "*Geitar *Blom jumped.",
    "katur Geitar hoppadi.": "cat *Geitar jumped.",
    "katur Dr. Geitar hoppadi.": "cat *Dr. *Geitar jumped.",
    "katur hundur. Geitar hoppadi.": "cat dog. Goats jumped.",
    "Geithundar hoppadi.": "*Geithundar jumped.",
    "GEITAR hoppadi.": "*GEITAR jumped.",
    # A function word that looks like a form; code; quoted foreign words.
    "katur mellan mellar.": "cat *mellan middles.",
    "katur max_geitar.": "cat *max_*geitar.",
    "katur `geitar` hundur.": "cat `*geitar` dog.",
    'katur "geitar dolce" hundur.': 'cat "*geitar *dolce" dog.',
    'katur "geitar hoppadi" hundur.': 'cat "goats jumped" dog.',
}


def test_a_lexicon_alone_translates_each_form_and_leaves_names_and_code(pair, model):
    found = translated(pair, model, "\n".join(CASES)).split("\n")
    assert dict(zip(CASES, found, strict=True)) == CASES


def test_only_join_terms_changes_the_source_side_and_only_notes_write_what_is_not_generated(model):
    stream = b"^*geitar/*geitar$ ^*flugar/*flugar$ ^lampur<n><pl>/@lampur<n><pl>$"
    assert Selector(model).select(stream) == Selector(model, extend=True).select(stream) == stream
    joined = Selector(model, join_terms=True).select(stream)
    assert joined == stream.replace(b"*geitar/*geitar", b"geitur<n><pl>/goat<n><pl>")
    noted = Selector(model, extend=True, notes=True).select(stream)
    assert noted.startswith(b"^*geitar/*geitar$ ^*flugar/*flugar$ ^lampur<n><pl>/lamp")
    assert Selector(model, join_terms=True, min_confidence=0.95).select(stream) == stream
    assert b"--join-terms" in run("lexsel-proc", "--extend", model).stderr


def test_a_surface_form_is_kept(model):
    found = Selector(model, join_terms=True).select(b"^geitar/*geitar/*geitar$")
    assert found == b"^geitar/geitur<n><pl>/goat<n><pl>$"


WORDS = ["^*geitar/*geitar$", "^*Geitar/*Geitar$", "^*x/*x$", "^.<sent>/.<sent>$", *' "_\0']


@settings(max_examples=60, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=14), st.integers(1, 40))
def test_the_output_does_not_depend_on_how_the_input_is_cut(model, words, size):
    data, selector = "".join(words).encode(), Selector(model, join_terms=True, notes=True)
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    assert b"".join(selector.select_stream(pieces)) == selector.select(data)


def test_a_word_stays_unknown_if_its_lexicons_or_its_lemmas_disagree(pair, tmp_path):
    tables = [f"sirur\t{word}\tn\ngeitur\tgoat\tn\n" for word in ("siren", "mermaid", "buoy")]
    tables.append("trommur\tdrum\tn\ntrommaur\twall\tn\ntromma\tbeat\tv\n")
    model = trained(pair, tmp_path / "m", *tables)
    assert translated(pair, model, "katur sirar geitar.") == "cat *sirar goats."


def test_a_bitext_chooses_the_sense_for_forms_that_it_lacks_too(pair, tmp_path):
    others = [("katur", "cat"), ("hundur", "dog"), ("borgur", "city"), ("ladur", "lady")]
    rows = [(f"{a} {c} flugur.", f"{b} {d} walker.") for a, b in others for c, d in others] * 3
    lexicon = "flugur\tfly\tn\nflugur\twalker\tn\nflugur\tgoat\tn\n"
    assert translated(pair, trained(pair, tmp_path / "a", lexicon), "flugar.") != "walkers."
    model = trained(pair, tmp_path / "b", lexicon, **pair.bitext(rows))
    assert translated(pair, model, "flugar.") == "walkers."


def test_target_text_alone_chooses_between_two_senses(pair, tmp_path):
    tables = [f"stormvindur\t{word}\tn\n" for word in ("goat", "walker")]
    for wanted in ("goat", "walker"):
        (tmp_path / "text").write_text(f"cat {wanted} jumped.\ndog {wanted}s talked.\n" * 40)
        model = trained(pair, tmp_path / wanted, *tables, target=tmp_path / "text")
        assert translated(pair, model, "stormvindar.") == f"{wanted}s."


@needs_encoder
def test_the_judge_puts_a_wrong_first_sense_behind(pair, tmp_path):
    lexicon = "telefonur\tgoat\tn\ntelefonur\ttelephone\tn\n"
    assert translated(pair, trained(pair, tmp_path / "a", lexicon), "telefonar.") == "goats."
    model = trained(pair, tmp_path / "b", lexicon, judge=MULTILINGUAL)
    assert translated(pair, model, "telefonar.") == "telephones."


@pytest.mark.parametrize(
    "lexicon",
    [
        "geitur\tgoat\nvandra\ttalk\n",
        "goat,geitur,noun\ntalk,vandra,Verb\ncat,katur,noun\n",
        "isl;eng;POS\ngeitur;goat;n\nvandra;talk;v\n",
        "geitur<n>\tgoat<n>\nvandra<vblex>\ttalk<vblex>\n",
    ],
)
def test_a_lexicon_may_go_either_way_and_need_not_give_parts_of_speech(pair, tmp_path, lexicon):
    model = trained(pair, tmp_path / "m", lexicon)
    assert translated(pair, model, "geitar vandradi.") == "goats talked."


def test_a_lexicon_of_another_language_is_refused(pair, tmp_path):
    words = ["".join((a, b, c)) for a in "bcdf" for b in "aeio" for c in "klmn"]
    with pytest.raises(LexselError, match="as if they are in another language"):
        trained(pair, tmp_path / "m", "".join(f"katur\tchat{word}\n" for word in words))
    flags = [*pair.flags, "--lexicon", pair.folder / "lexicon.tsv", "-o", tmp_path / "m"]
    assert_fails(run("lexsel", "train", *flags), 2, "Add --extend")


def test_a_translation_of_another_meaning_is_vetoed(pair, tmp_path):
    model = trained(pair, tmp_path / "m", "geitur\tshit\tn\ngeitur\tgoat\tn\n")
    assert translated(pair, model, "geitar.") == "goats."


def test_a_language_that_writes_no_compounds_gets_none(tmp_path):
    pair = lexicon_pair(tmp_path, "mkd")
    model = trained(pair, tmp_path / "m", LEXICON)
    assert translated(pair, model, "geitar geithundar.") == "goats *geithundar."


def test_adapting_with_a_lexicon_keeps_the_earlier_entries(pair, model, tmp_path):
    adapted = trained(pair, tmp_path / "m", "flugur\twalker\tn\n", from_=model)
    assert translated(pair, adapted, "geitar flugar geithundur.") == "goats walkers goat dog."


def test_info_explain_and_the_trace_show_an_entry(pair, model):
    assert "geitur<n> -> goat<n>" in output_of("lexsel", "info", model, "--word", "geitar")
    assert "Words from lexicons" in output_of("lexsel", "info", model)
    said = output_of("lexsel", "explain", *pair.flags, "--model", model, "katur flugar.")
    assert "*flugar -> fly<n><pl> (from a lexicon)" in said
    (decision,) = Selector(model, join_terms=True).decisions(b"^*geitar/*geitar$")
    assert decision.candidates[decision.choice] == "goat<n><pl>"


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("geitur,-goat", "cat *geitar *geitur."),
        ("katur geitar.,geitar,-goat", "cat *geitar goat."),
        ("geitur,walker", "cat walkers walker."),
    ],
)
def test_a_user_can_ban_an_entry_or_give_another_word(pair, model, tmp_path, row, expected):
    (tmp_path / "c.csv").write_text(f"{row}\n")
    flags = [*pair.flags, "--model", model, "-o", tmp_path / "m"]
    output_of("lexsel", "correct", tmp_path / "c.csv", *flags)
    assert translated(pair, tmp_path / "m", "katur geitar geitur.") == expected


def test_a_review_lists_the_entries_that_a_text_uses(pair, model, tmp_path):
    (tmp_path / "text").write_text("katur stormar.\ngeitar geithundur.\n")
    flags = [*pair.flags, "--model", model]
    table = output_of("lexsel", "suggest", *flags, "--review", tmp_path / "text")
    assert table.count("\n") == 4 and "cat storms." in table
    verdicts = {"stormur": "no", "geitur": "yes", "geithundur": "yes"}
    for word, verdict in verdicts.items():
        table = table.replace(f'"","{word}<n>"', f'"{verdict}","{word}<n>"')
    (review := tmp_path / "review.csv").write_text(table)
    output_of("lexsel", "correct", review, *flags, "-o", tmp_path / "m")
    assert translated(pair, tmp_path / "m", "stormar.") == "*stormar."
    accepted = ["--model", tmp_path / "m", "--accepted", "--json"]
    found = json.loads(output_of("lexsel", "suggest", *pair.flags, *accepted))["unknown"]
    assert {each["target"] for each in found} == {"goat<n>", "goat dog<n>"}
    again = trained(pair, tmp_path / "again", LEXICON, corrections=[review])
    assert translated(pair, again, "stormar.") == "*stormar."


def test_the_suggested_entries_compile_and_teach_the_pair_its_words(model, tmp_path):
    pair = lexicon_pair(tmp_path / "pair")
    output_of("lexsel", "suggest", *pair.flags, "--model", model, "-o", tmp_path / "new.dix")
    for name, direction, compiled in [
        ("new.source.dix", "lr", "isl.automorf.bin"),
        ("new.dix", "lr", "isl-eng.autobil.bin"),
        ("new.target.dix", "rl", "eng.autogen.bin"),
    ]:
        own, new = pair.folder / compiled, tmp_path / "new.bin"
        subprocess.run(["lt-comp", direction, tmp_path / name, new], check=True)
        subprocess.run(["lt-append", own, new, tmp_path / "both.bin"], check=True)
        (tmp_path / "both.bin").replace(own)
    text = "geitar flugar lampar vandradi katur."
    assert pair.translate(text) == "goats flies lamps walked cat."
    assert '<par n="cit/y__n"/>' in (tmp_path / "new.target.dix").read_text()
    assert (
        '<i>call</i><par n="call__vblex"/><p><l><b/>off</l><r><g><b/>off</g>'
        in (tmp_path / "new.target.dix").read_text()
    )
    assert "lampur" not in (tmp_path / "new.source.dix").read_text()


def test_merging_takes_only_the_words_that_the_generator_has(model, tmp_path):
    pair = lexicon_pair(tmp_path)
    bidix = pair.folder / "isl-eng.dix"
    output_of("lexsel", "suggest", *pair.flags, "--model", model, "--merge", bidix)
    assert "<r>goat" in bidix.read_text() and "<r>fly" not in bidix.read_text()
    subprocess.run(["lt-comp", "lr", bidix, tmp_path / "bin"], check=True)


@pytest.mark.filterwarnings("ignore:the model makes no clear gain")
def test_the_commonest_words_are_suggested_first(pair, tmp_path):
    rows = [
        (
            "katur stormar hundur stormur ladur geitar borgur.",
            "cat storms dog storm lady goats city.",
        )
    ] * 20
    model = trained(pair, tmp_path / "m", LEXICON, **pair.bitext([*rows, ("hundur.", "dog.")]))
    found = json.loads(output_of("lexsel", "suggest", *pair.flags, "--model", model, "--json"))
    assert [each["source"] for each in found["unknown"]] == ["stormur<n>", "geitur<n>"]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("lines", b"\tgoat\t", b"\tgo\0t\t"),
        ("lines", b"\tgoat\t", b"\tgoat "),
        ("lines", b"geit\t0:", b"geit\t9:"),
        ("paradigms", b'"n"', b'"<"'),
        ("forms", b'"pl"', b'"p$"'),
        ("inflections", b"[[", b"{["),
    ],
)
def test_damaged_entries_get_a_message(model, tmp_path, name, old, new):
    whole = read_model(model)
    text = whole.arrays[f"entries.{name}.text"].copy()
    data = text.tobytes()
    assert old in data
    text[:] = list(data.replace(old, new))
    write_model(
        Model(whole.metadata, whole.arrays | {f"entries.{name}.text": text}), tmp_path / "m"
    )
    with pytest.raises(ModelError, match="damaged"):
        Selector(tmp_path / "m", join_terms=True).select(b"^*geitar/*geitar$")


@needs("eng-spa")
def test_a_real_pair_moves_a_lexicons_word_and_agrees_with_it(tmp_path):
    (tmp_path / "words").write_text(
        "mob\tturba\tn\nzorbic\tzórbico\tadj\nzorb\tzorbar\tv\n", "utf-8"
    )
    train(tmp_path / "m", pair="eng-spa", extend=True, lexicon=[tmp_path / "words"], jobs=1)
    text = b"I saw a red mob. I want to zorb the zorbic houses."
    found = output_of(
        "lexsel", "translate", "--pair", "eng-spa", "--model", tmp_path / "m", stdin=text
    )
    assert " ".join(found.split()) == "Vi una turba roja. Quiero zorbar las casas zórbicas."


def test_an_ending_that_means_without_is_never_read_as_a_noun(pair, tmp_path, monkeypatch):
    monkeypatch.setitem(language_facts("compounds")["negating_endings"], "isl", ["stormar"])
    model = trained(pair, tmp_path / "m", LEXICON)
    found = translated(pair, model, "geitstormur geitstormar stormar.")
    assert found == "goat storm *geitstormar storms."
