"""What holds with the extra and without it."""

import subprocess
import sys

import pytest

from lexsel_rbmt import LexselError, train


def test_nothing_imports_torch_unless_an_encoder_is_named(gold, tmp_path):
    code = (
        "import sys, lexsel_rbmt as l; source, ref, model = sys.argv[1:];"
        "l.train(model, biltrans=source, ref=ref, jobs=1); l.Selector(model).select(b'^a/b/c$');"
        "print({'torch', 'transformers', 'huggingface_hub'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, *gold, tmp_path / "m"]
    assert subprocess.run(command, capture_output=True, check=True).stdout == b"set()\n"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scorers": "encoder"}, "Add --encoder"),
        ({"encoder": "e", "method": "memm"}, "Drop --method"),
        ({"encoder": "e", "scorers": "maxent"}, "add encoder to --scorers"),
        ({"encoder": ["a", "b", "c"]}, "takes one encoder"),
    ],
)
def test_flags_that_do_not_go_together(gold, tmp_path, options, message):
    with pytest.raises(LexselError, match=message):
        train(tmp_path / "m", biltrans=gold[0], ref=gold[1], **options)
