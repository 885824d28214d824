"""Modes in which apertium-transfer looks words up itself."""

import json
from hashlib import sha256

from support import needs, output_of, run
from toy_pair import ToyPair

from lexsel_rbmt import train
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.identity import pipeline_checksum
from lexsel_rbmt.apertium.modes import find_mode, mode_text
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.jobs.workers import Workers

pytestmark = needs("lt-comp", "cg-comp", "apertium")


def trained(pair, rows=None):
    train(pair.folder / "m", method="maxent", jobs=1, **pair.keywords, **pair.bitext(rows))
    return [*pair.flags, "--model", pair.folder / "m"]


def translated(commands, text):
    return pipeline.reformat(pipeline.analyse(commands, [pipeline.deformat(text)])[0])


def test_the_lookup_is_split_off_with_its_flags_and_quotes(tmp_path):
    text = "apertium-transfer -n a b | apertium-transfer -c 'r 1' r.bin \"$D/x y\" | lt-proc $1 g\n"
    (tmp_path / "a-b.mode").write_text(text)
    mode = find_mode(tmp_path / "a-b.mode")
    assert mode_text(mode.stages_with("STAGE")) == (
        'apertium-transfer -n a b | lt-proc -c -b "$D/x y" | STAGE | '
        "apertium-transfer -c -b 'r 1' r.bin | lt-proc $1 g\n"
    )
    assert mode.stock_text() == text


def test_every_command_works_on_one(tmp_path):
    pair = ToyPair(tmp_path, old_style=True)
    flags = trained(pair)
    result = run("lexsel", "mode", *flags, "-o", tmp_path / "out")
    assert (result.returncode, result.stderr) == (0, b"")
    assert pair.translate("river bank.", tmp_path / "out") == "stream shore."
    assert output_of("lexsel", "translate", *flags, stdin=b"river bank.") == "stream shore."
    files = pair.bitext([("river bank.", "stream shore."), ("boat.", "ship.")], "test").values()
    figures = json.loads(output_of("lexsel", "eval", "--end-to-end", "--json", *flags, *files))
    assert (figures["changed"], figures["chrf"]["lexsel"]) == (1, 100)


@needs("en-gl")
def test_stock_is_what_apertium_runs():
    mode, text = find_mode("en-gl"), "They want to succeed"
    wanted = output_of("apertium", "en-gl", stdin=text.encode()).strip()
    assert wanted == "Queren suceder"
    assert translated(mode.whole(marks=True), text) == wanted
    runner = PairRunner(mode, Workers(1))
    assert runner.translate(runner.streams([text])) == [[wanted]]


def test_the_checksum_is_that_of_the_mode_as_written(tmp_path):
    (tmp_path / "a-b.mode").write_text(
        "apertium-transfer 'r' 'r.bin' 'a.autobil.bin' | lt-proc $1 g"
    )
    commands = b"apertium-transfer\0-z\0r\0r.bin\0a.autobil.bin\nlt-proc\0-z\0-n\0g"
    assert pipeline_checksum(find_mode(tmp_path / "a-b.mode")) == sha256(commands).hexdigest()[:16]
