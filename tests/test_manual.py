"""The manual's examples give the output that it shows, and its links lead somewhere.

An example is a command after `$ ` in a `console` block, or a `python` block with its output in the
next `text` block. All those of a page run in one shell, in an empty folder.

- The lines under a command are all of its standard output. If there are none, any output will do.
- `...` stands for any part of a line, or, alone on its line, for any number of lines.
- Spacing and empty lines do not count, and a figure may be a little off.
- `$ cat FILE` shows a file that the reader is to write, so the test writes it.
"""

import os
import re
import shlex
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest
from support import BIN, ROOT, needs, output_of

from lexsel_rbmt.commands.main import build_parser

PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    ROOT / "data/models/README.md",
]
# Figures vary with the processor and the libraries. One may be off by this share of itself.
TOLERANCE = Decimal("0.05")
# A number that is no part of a name such as `hmm2`.
FIGURE = r"(?<![\w.])[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?!\w)"
NEXT = "=== next command ==="


class Example(NamedTuple):
    command: str
    shown: list[str]


def examples_of(page: Path) -> list[Example]:
    blocks = re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))
    examples = []
    for language, text in blocks:
        if language == "python":
            examples.append(Example(f"python -c {shlex.quote(text)}", []))
        elif language == "text":
            examples[-1].shown.extend(text.splitlines())
        elif language == "console":
            for step in re.split(r"(?m)^\$ ", text)[1:]:
                command, *shown = step.splitlines()
                examples.append(Example(_writing_first(command, shown), shown))
    return examples


def _writing_first(command: str, shown: list[str]) -> str:
    if not (file := re.fullmatch(r"cat (\S+)", command)):
        return command
    return f"mkdir -p $(dirname {file[1]}); printf '%s\\n' {shlex.join(shown)} | tee {file[1]}"


def is_close(shown: str, actual: str) -> bool:
    wanted, got = (Decimal(figure.replace(",", "")) for figure in (shown, actual))
    # A fraction may be rounded the other way. A small count must be exact.
    last_digit = Decimal(10) ** -len(shown.partition(".")[2]) if "." in shown else 0
    return abs(got - wanted) <= max(TOLERANCE * abs(wanted), last_digit)


def line_matches(shown: str, actual: str) -> bool:
    words = re.split(FIGURE, " ".join(shown.split()))
    pattern = f"({FIGURE})".join(re.escape(part).replace(r"\.\.\.", ".*") for part in words)
    found = re.fullmatch(pattern, " ".join(actual.split()))
    return found is not None and all(map(is_close, re.findall(FIGURE, shown), found.groups()))


def matches(shown: list[str], actual: list[str]) -> bool:
    shown, actual = ([line for line in lines if line.strip()] for lines in (shown, actual))
    if not shown:
        return not actual
    if shown[0].strip() == "...":
        return any(matches(shown[1:], actual[skipped:]) for skipped in range(len(actual) + 1))
    return bool(actual) and line_matches(shown[0], actual[0]) and matches(shown[1:], actual[1:])


@pytest.mark.parametrize(
    ("shown", "actual", "accepted"),
    [
        ("42.69 (+3.42, p = 0.001)", "42.60  (+3.35, p = 0.002)", True),
        ("42.69 (+3.42, p = 0.001)", "42.69 (+0.00, p = 0.001)", False),
        ("42.69 (+3.42, p = 0.001)", "42.69 (-3.42, p = 0.001)", False),
        ("42.69 (+3.42, p = 0.001)", "42.69 (+3.42, p = 1.000)", False),
        ("chrF 41.26 44.97", "chrF 41.26 41.26", False),
        ("3 of 3 hold", "0 of 2 hold", False),
        ("3 of 3 hold", "2 of 3 hold", False),
        ("2,929 rules", "2,950 rules", True),
        ("2,929 rules", "929 rules", False),
        ("+0.00", "-0.01", True),
        ("hmm2", "hmm1", False),
        ("a ... 5", "a b 15", False),
        ("a\n...\nd ...", " a\n\nb\nc\nd e", True),
        ("a\n...\nd", "d\na", False),
        ("a", "a\nb", False),
        ("a", "", False),
    ],
)
def test_what_passes_for_the_shown_output(shown, actual, accepted):
    assert matches(shown.splitlines(), actual.splitlines()) == accepted


def _run_with(page: Path) -> object:
    tools = ("apertium-gen-modes", "mod2imp", "lrx-comp") if page.stem == "tutorial" else ()
    return pytest.param(page, id=page.name, marks=needs("eng-spa", *tools))


@pytest.mark.parametrize("page", [_run_with(page) for page in PAGES if examples_of(page)])
def test_examples_give_what_is_shown(page, tmp_path):
    examples = examples_of(page)
    script = "set -eo pipefail\n" + "".join(f"{e.command}\necho; echo {NEXT}\n" for e in examples)
    path = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "LEXSEL": str(ROOT)}
    printed = output_of("bash", "-c", script, cwd=tmp_path, env=environment, timeout=900)
    wrong = [
        f"$ {command}\n{output}"
        for (command, shown), output in zip(examples, printed.split(NEXT)[:-1], strict=True)
        if shown and not matches(shown, output.splitlines())
    ]
    assert not wrong, "\n".join(wrong)


def prose_of(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def test_no_example_escapes_the_test():
    assert len(examples_of(ROOT / "docs/tutorial.md")) > 20
    assert [page.name for page in PAGES if re.search(r"(?m)^\s*\$ ", prose_of(page))] == []


def test_commands_that_are_not_run_have_real_flags():
    text = "\n".join(map(prose_of, PAGES)).replace("\\\n", "")
    commands = re.findall(r"(?m)(?:^    |^    .*?\| )lexsel ([^|\n]+)", text)
    parser = build_parser()
    assert len(commands) > 20
    for command in commands:
        assert parser.parse_args(shlex.split(command)).command == command.split()[0]


def anchors_of(page: Path) -> set[str]:
    """The ids that GitHub gives to a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_pages_and_headings():
    broken, linked = [], set()
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    assert set(ROOT.glob("docs/*.md")) <= linked


def test_pages_that_the_source_names_exist():
    files = [*ROOT.glob("lexsel_rbmt/**/*.py"), *ROOT.glob("benchmarks/**/*.py")]
    text = "".join(file.read_text("utf-8") for file in [*files, *ROOT.glob("morph/*/*.txt")])
    named = set(re.findall(r"docs/[\w-]+\.md", text))
    assert "docs/api.md" in named
    assert [name for name in named if not (ROOT / name).exists()] == []
