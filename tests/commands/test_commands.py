import re

import pytest
from support import assert_fails, output_of, run

from lexsel_rbmt import __version__
from lexsel_rbmt.buffers import IS_COMPILED
from lexsel_rbmt.commands.main import COMMANDS, build_parser, main
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.stage.scorers import loading


def test_version():
    build = "compiled" if IS_COMPILED else "interpreted"
    for command in ("lexsel", "lexsel-proc"):
        assert output_of(command, "--version") == f"{command} {__version__} ({build})\n"
    assert_fails(run("lexsel", "trian"), 2, "train", "--help")


def test_help_lists_each_command_under_those_who_use_it():
    sections = re.findall(r"(?m)^(for .*):\n((?: .*\n)+)", output_of("lexsel", "--help"))
    listed = {user: " ".join(re.findall(r"(?m)^  (\w+) +\w", text)) for user, text in sections}
    assert listed == {
        "for a pair's maintainer": (
            "demo train info eval diff explain report correct suggest export"
        ),
        "for running the pipeline": "translate mode completion",
        "for a researcher": "label semeval grammar morph lookup",
    }


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([name, "--help"])
    text = capsys.readouterr().out
    assert text.startswith(f"usage: lexsel {name} ")
    assert f"lexsel {name}" in text.partition("For example")[2]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("lexsel exp", "explain export"),
        ("lexsel train --open", "--open-vocabulary"),
        ("lexsel info my", "my.lexsel"),
        ("lexsel-proc --min", "--min-confidence"),
    ],
)
def test_completion_in_bash(tmp_path, typed, offered):
    (tmp_path / "my.lexsel").touch()
    words = typed.split()
    script = f"""{output_of("lexsel", "completion", "bash")}
    COMP_WORDS=({typed}); COMP_CWORD={len(words) - 1}
    $(complete -p {words[0]} | sed 's/.*-F //'); echo "${{COMPREPLY[@]}}"
    """
    assert output_of("bash", stdin=script.encode(), cwd=tmp_path).split() == offered.split()


@pytest.mark.parametrize(
    "command", ["eval SRC REF --model M", "report SRC REF --model M -o OUT", "export M -o OUT"]
)
def test_a_command_loads_its_model_once(gold, model, tmp_path, monkeypatch, command):
    loaded = []
    monkeypatch.setattr(loading, "read_model", lambda path: loaded.append(path) or read_model(path))
    paths = {"SRC": gold[0], "REF": gold[1], "M": model, "OUT": tmp_path / "out"}
    args = build_parser().parse_args([str(paths.get(word, word)) for word in command.split()])
    args.run(args)
    assert loaded == [str(model)]
