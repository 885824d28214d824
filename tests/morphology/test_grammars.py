import unicodedata

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import ROOT, output_of

from lexsel_rbmt.morphology.features import parse_features
from lexsel_rbmt.morphology.morphology import Morphology

WORDS = {
    "grn": """
        aguata guata subject=p1sg; ñañe'ẽ ñe'ẽ subject=p1in; jaguata guata subject=p1in;
        ndaguatái guata subject=p1sg,+neg; ndereguatái guata subject=p2sg,+neg;
        noñe'ẽi ñe'ẽ subject=p3,+neg; ndopurahéiri purahéi subject=p3,+neg;
        ndoguatamo'ãi guata subject=p3,+neg,tense=fut; oguatáta guata subject=p3,tense=fut;
        oguatase guata subject=p3,aspect=des; eguata guata subject=p2sg,mood=imp;
        toguata guata subject=p3,mood=opt; ojejapo japo subject=p3,voice=refl;
        oñeme'ẽ me'ẽ subject=p3,voice=refl; ojoayhu hayhu subject=p3,voice=recip;
        omboguata guata subject=p3,+caus; omoporã porã subject=p3,+caus;
        oikuaáva kuaa subject=p3,nominal=rel; cherayhu hayhu subject=p1sg,+patient;
        neporã porã subject=p2sg; ndetuja tuja subject=p2sg; naiporãi porã subject=p3,+neg;
        cheróga óga possessor=px1sg; hóga óga possessor=px3; hetã tetã possessor=px3;
        ñaneretã tetã possessor=px1in; iñakã akã possessor=px3; ijao ao possessor=px3;
        tapépe tape case=loc; ógape óga case=loc; tetãme tetã case=loc;
        mitãnguéra mitã number=pl; ogakuérape óga number=pl,case=loc; ho'u 'u subject=p3;
        ndo'úi 'u subject=p3,+neg; ojegueromandu'a mandu'a subject=p3,voice=reflcom;
        ojapoukase japo subject=p3,+factitive,aspect=des; oikuaaporã kuaa subject=p3,manner=well;
        hembijerure jerure possessor=px3,voice=result; upévarã upéva time=future;
        reheguáva rehegua nominal=rel; avatity avati nominal=place""",
    "spa": """
        hablábamos hablar tense=pii,person=p1,number=pl;
        comeréis comer tense=fti,person=p2,number=pl;
        viviría vivir tense=cni,person=p3,number=sg;
        hablásemos hablar tense=pis,person=p1,number=pl;
        comiere comer tense=fts,person=p3,number=sg; piensan pensar tense=pri,person=p3,number=pl;
        cuente contar tense=prs,person=p3,number=sg; pidió pedir tense=ifi,person=p3,number=sg;
        sintamos sentir tense=prs,person=p1,number=pl; durmiendo dormir tense=ger;
        busqué buscar tense=ifi,person=p1,number=sg; juegue jugar tense=prs,person=p3,number=sg;
        empiece empezar tense=prs,person=p3,number=sg;
        conozco conocer tense=pri,person=p1,number=sg;
        venzo vencer tense=pri,person=p1,number=sg; sigo seguir tense=pri,person=p1,number=sg;
        leyó leer tense=ifi,person=p3,number=sg; leído leer tense=pp,gender=m,number=sg;
        huyen huir tense=pri,person=p3,number=pl; envío enviar tense=pri,person=p1,number=sg;
        hizo hacer tense=ifi,person=p3,number=sg; dijeron decir tense=ifi,person=p3,number=pl;
        obtendré obtener tense=fti,person=p1,number=sg; íbamos ir tense=pii,person=p1,number=pl;
        vueltas volver tense=pp,gender=f,number=pl; dárselo dar tense=inf,clitic=se,direct=lo;
        piénsalo pensar tense=imp,person=p2,number=sg,direct=lo; viéndola ver tense=ger,direct=la;
        naciones nación gender=f,number=pl; luces luz gender=f,number=pl;
        señoras señor gender=f,number=pl;
        orígenes origen gender=m,number=pl; francesas francés gender=f,number=pl""",
}
CASES = [(code, *case.split()) for code, text in WORDS.items() for case in text.split(";")]


@pytest.fixture(scope="module")
def languages():
    return {code: Morphology(code) for code in WORDS}


@pytest.mark.parametrize(("code", "word", "root", "features"), CASES)
def test_words(languages, code, word, root, features):
    features = parse_features(f"[{features}]")
    found = [
        (a.root, {k: v for k, v in a.features.items() if k != "pos"})
        for a in languages[code].analyse(word)
        if not a.is_guess
    ]
    assert (root, features) in found
    assert word in languages[code].generate(root, features)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        # Half a circumfix, either half; then wrong harmony, and wrong t-, r- and h- forms.
        (
            "grn",
            "ndaguata aguatái ndojapo oñe'ẽi ndoñe'ẽi noguatái jañe'ẽ tetãpe tapéme chetetã iretã",
        ),
        ("spa", "pensan piensamos buscé conoco tení hacido dormió luzes naciónes"),
    ],
)
def test_what_is_no_word_gets_at_most_a_guess(languages, code, words):
    for word in words.split():
        assert all(analysis.is_guess for analysis in languages[code].analyse(word)), word


def test_half_a_circumfix_is_not_guessed_either(languages):
    for word in ("ndodeklara", "odeklarái"):
        assert {"neg" in a.features for a in languages["grn"].analyse(word)} == {False}
    assert str(languages["grn"].analyse("ndodeklarái")[0]) == "?deklara[pos=v, +neg, subject=p3]"


@pytest.mark.parametrize(
    "word", ["oñe’ê", "oñeʼë", "OÑE´Ẽ", "oñe`ẽ", "oñe'è", unicodedata.normalize("NFD", "oñe'ẽ")]
)
def test_spellings(languages, word):
    assert languages["grn"].analyse(word) == languages["grn"].analyse("oñe'ẽ")
    assert languages["grn"].analyse(word)[0].root == "ñe'ẽ"


@pytest.mark.parametrize(("word", "root"), [("opresenta", "presenta"), ("distritope", "distrito")])
def test_loans_are_guessed_whole(languages, word, root):
    assert languages["grn"].analyse(word)[0][::2] == (root, True)


PIECES = {
    "grn": (
        ["", "a", "o", "nda", "ndo", "no", "che", "ne", "oje", "oñe", "ombo", "i", "oi"],
        ["", "i", "ri", "ta", "va", "pe", "me", "kuéra", "nguéra", "se", "ha", "hápe"],
    ),
    "spa": ([""], ["", "o", "a", "é", "ió", "amos", "aría", "iendo", "arlo", "es", "ieran", "s"]),
}


@pytest.mark.parametrize("code", WORDS)
@settings(max_examples=300)
@given(data=st.data())
def test_generating_from_each_analysis_gives_the_word_back(languages, code, data):
    lines = (ROOT / "morph" / code / "roots.tsv").read_text("utf-8").splitlines()[1:]
    root = data.draw(
        st.sampled_from([line.split("\t")[0] for line in lines])
        | st.text("abeikmoñrtuã", min_size=3, max_size=7)
    )
    prefix, suffix = (data.draw(st.sampled_from(pieces)) for pieces in PIECES[code])
    word = prefix + root[: data.draw(st.sampled_from([None, -2]))] + suffix
    analyses = languages[code].analyse(word)
    assume(analyses)
    for root, features, is_guess in analyses:
        assert languages[code].normalise(word) in languages[code].generate(root, features, is_guess)


def test_added_roots_and_the_likeliest_one(tmp_path):
    dix = (
        '<dictionary><section><e><p><l>charlar<s n="vblex"/></l><r>mongetaʼi<s n="v"/></r></p></e>'
    )
    (tmp_path / "spa-grn.dix").write_text(f"{dix}</section></dictionary>", "utf-8")
    (tmp_path / "more").write_text("tukumbo\tn\tplain\n")
    flags = ["--lexicon", tmp_path / "spa-grn.dix", "--lexicon", tmp_path / "more", "--roots"]
    text = "Nomongeta'íri, itukumbo tapepe 12"
    output = output_of("lexsel", "morph", "analyse", "grn", *flags, stdin=text.encode())
    assert output == "Nomongeta'íri\tmongeta'i\nitukumbo\ttukumbo\ntapepe\ttape\n12\t12\n"
