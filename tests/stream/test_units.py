import pytest

from lexsel_rbmt.stream.units import labels, parse_reading, split_unit


@pytest.mark.parametrize(
    ("unit", "readings"),
    [
        (b"^*xyzzy/*xyzzy$", ["*xyzzy", "*xyzzy"]),
        (b"^will<vaux><inf>/$", ["will<vaux><inf>", ""]),
        (b"^c<n>//k<n>$", ["c<n>", "", "k<n>"]),
        (b"^# fram$", ["# fram"]),
        (b"^$", [""]),
        (b"^/@$", ["", "@"]),
        (b"^a<5/6>/b<5/6>/c<$>$", ["a<5/6>", "b<5/6>", "c<$>"]),
        (rb"^a\/b<n>/x\$<n>/\\$", [r"a\/b<n>", r"x\$<n>", "\\\\"]),
        (rb"^a<x\>/y>/b$", [r"a<x\>/y>", "b"]),
        (b"^a/b/c", None),
        (b"^a/b/", None),
        (rb"^a/b/c\$", None),
        (b"^a<n/b/c$", None),
        (b"^a/b/\xff$", None),
        (b"^", None),
    ],
)
def test_split(unit, readings):
    assert split_unit(unit) == readings


@pytest.mark.parametrize(
    ("candidates", "expected"),
    [
        ("Jefe<n><m><sg>/CABEZA<n><f><sg>", ["jefe<n>", "cabeza<n>"]),
        ("go# up<vblex><past>/go<vblex><past># out", ["go up<vblex>", "go out<vblex>"]),
        ("3<num><card>/3<num><ord>", ["3<num><card>", "3<num><ord>"]),
        ("cura<n><m><pl>/cura<n><f><pl>/b<n><f><pl>", ["cura<n><m>", "cura<n><f>", "b<n>"]),
        ("x<adj><sg>/x<adj><mf><sg>", ["x<adj>", "x<adj><mf>"]),
        ("x<n><m><a>/x<n><m><b>/x<n><f><a>", ["x<n><m><a>", "x<n><m><b>", "x<n><f>"]),
        ("Estado<n><m>/estado<n><m>", ["estado<n>", "estado<n>"]),
        ("/k<n>/<v>", ["", "k<n>", "<v>"]),
        ("C#<np>/a\\$b<n>/poli\u0301tica<n>", ["c#<np>", "a$b<n>", "política<n>"]),
    ],
)
def test_labels(candidates, expected):
    assert labels([parse_reading(text) for text in candidates.split("/")]) == expected
