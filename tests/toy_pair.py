"""A tiny invented pair, compiled with Apertium's own programs."""

import os
import random
import re
import subprocess
from pathlib import Path

SOURCE_WORDS = "bank river money boat coin"
TARGET_WORDS = "shore lender stream cash ship penny"
ENTRIES = "bank:lender bank:shore river:stream money:cash boat:ship coin:penny"

_ONE_WAY = ' r="LR"'
_GRAMMAR = 'DELIMITERS = "<.>" ;\nLIST None = none ;\nSECTION\nREMOVE None ;\n'
_TRANSFER = """<transfer>
<section-def-cats><def-cat n="none"><cat-item tags="none"/></def-cat></section-def-cats>
<section-rules><rule><pattern><pattern-item n="none"/></pattern><action/></rule></section-rules>
</transfer>"""


class ToyPair:
    """Builds aaa-bbb and bbb-aaa in `folder`. By default, `bank` is `lender` or else `shore`.

    Lists are strings with spaces between. A word is a noun, or has its tags as in `run.vblex.inf`.
    A form that is not spelt as its lemma is written `ran=run.vblex.past`.
    `entries` are `source:target`, and rivals are offered in that order. `rules` are
    `source:target` for a default, and `before+source:target` for one after the word `before`.
    `old_style` has transfer do the look-up. The modes name their files by absolute path.
    """

    def __init__(
        self,
        folder,
        source_words=SOURCE_WORDS,
        target_words=TARGET_WORDS,
        entries=ENTRIES,
        rules="",
        source="aaa",
        target="bbb",
        old_style=False,
    ):
        self.folder, self.source, self.target = Path(folder).absolute(), source, target
        self.name, self.reverse_name = f"{source}-{target}", f"{target}-{source}"
        (self.folder / "modes").mkdir(parents=True, exist_ok=True)
        self._compile(["cg-comp"], "tagger.rlx", _GRAMMAR, "tagger.bin")
        self._compile(["apertium-preprocess-transfer"], "rules.t1x", _TRANSFER, "rules.bin")
        self.monodix(source, source_words)
        self.monodix(target, target_words)
        self.bidix(entries)
        if rules:
            self.rules(rules)
        self.mode = self.write_mode(self.name, source, target, bool(rules), old_style)
        self.reverse_mode = self.write_mode(self.reverse_name, target, source, False, old_style)

    @property
    def flags(self):
        """What names the pair on the command line."""
        return ["--pair", self.name, "-d", str(self.folder)]

    @property
    def keywords(self):
        """What names the pair to `train` and `Languages`."""
        return {"pair": self.name, "directory": self.folder}

    def monodix(self, language, words):
        """Compile, or compile again, a language's analyser and generator."""
        entries = [
            f"<e><p><l>{re.split('[.=]', w)[0]}</l><r>{_side(w.split('=')[-1])}</r></p></e>"
            for w in words.split()
        ]
        text = _dictionary(words, entries, '<e><p><l>.</l><r>.<s n="sent"/></r></p></e>')
        for direction, kind in [("lr", "automorf"), ("rl", "autogen")]:
            self._compile(["lt-comp", direction], f"{language}.dix", text, f"{language}.{kind}.bin")

    def bidix(self, entries):
        """Compile, or compile again, both directions. Weights keep the rivals in order."""
        rows = [
            f'<e w="{weight}"{"" if right else _ONE_WAY}>'
            f"<p><l>{_side(left)}</l><r>{_side(right)}</r></p></e>"
            for weight, (left, right) in enumerate((e.split(":") for e in entries.split()), 1)
        ]
        text = _dictionary(entries.replace(":", " "), [*rows, '<e><i>.<s n="sent"/></i></e>'])
        for direction, name in [("lr", self.name), ("rl", self.reverse_name)]:
            self._compile(["lt-comp", direction], f"{self.name}.dix", text, f"{name}.autobil.bin")

    def rules(self, rules):
        """Compile the forward direction's lrx rules. One with a context outweighs a default."""
        rows = []
        for words, choice in (rule.split(":") for rule in rules.split()):
            *before, word = words.split("+")
            context = "".join(f'<match lemma="{lemma}"/>' for lemma in before)
            select = f'<match lemma="{word}"><select lemma="{choice}"/></match>'
            rows.append(f'<rule weight="{1 + len(before)}">{context}{select}</rule>')
        text = "\n".join(["<rules>", *rows, "</rules>"])
        self._compile(["lrx-comp"], f"{self.name}.lrx", text, f"{self.name}.autolex.bin")

    def write_mode(self, name, source, target, rules=False, old_style=False):
        """Write modes/NAME.mode from the files of `source`-`target`, and return its path."""
        here = self.folder
        bidix, transfer = f"{source}-{target}.autobil.bin", f"'{here}/rules.t1x' '{here}/rules.bin'"
        middle = [
            f"lt-proc -b '{here}/{bidix}'",
            *([f"lrx-proc -m '{here}/{source}-{target}.autolex.bin'"] if rules else []),
            f"apertium-transfer -b {transfer}",
        ]
        stages = [
            f"lt-proc '{here}/{source}.automorf.bin'",
            f"cg-proc -1 -n '{here}/tagger.bin'",
            *([f"apertium-transfer {transfer} '{here}/{bidix}'"] if old_style else middle),
            f"lt-proc $1 '{here}/{target}.autogen.bin'",
        ]
        path = here / "modes" / f"{name}.mode"
        path.write_text(" | ".join(stages) + "\n")
        return path

    def bitext(self, rows=None, name="train"):
        """Write (source, target) rows, by default `bank_rows()`. Returns keywords for `train`."""
        paths = {side: self.folder / f"{name}.{side}" for side in ("source", "target")}
        for path, lines in zip(paths.values(), zip(*rows or bank_rows(), strict=True), strict=True):
            path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return paths

    def translate(self, text, folder=None, name=None):
        """What `apertium` gives, marks and all, with the pair's mode or one written in `folder`."""
        return self._run(["apertium", "-d", folder or self.folder, name or self.name], text).strip()

    def _compile(self, command, source, text, output):
        (self.folder / source).write_text(text, "utf-8")
        self._run([*command, self.folder / source, self.folder / output])

    def _run(self, command, text=""):
        environment = os.environ | {"LC_ALL": "C.UTF-8"}
        result = subprocess.run(command, input=text.encode(), capture_output=True, env=environment)
        assert result.returncode == 0, result.stderr.decode()
        return result.stdout.decode()


def bank_rows(count=300, seed=0):
    """Bitext for the default pair: `bank` is `shore` after `river`, and `lender` after `money`."""
    chance = random.Random(seed)
    fillers = [("boat", "ship"), ("coin", "penny")]
    endings = [("river bank.", "stream shore."), ("money bank.", "cash lender.")]
    lines = (
        [*chance.choices(fillers, k=chance.randrange(8)), chance.choice(endings)]
        for _ in range(count)
    )
    return [tuple(map(" ".join, zip(*line, strict=True))) for line in lines]


def _tags(word):
    return word.split(".")[1:] or ["n"]


def _side(word):
    return word and word.split(".")[0] + "".join(f'<s n="{tag}"/>' for tag in _tags(word))


def _dictionary(words, entries, punctuation=""):
    tags = sorted({"sent", *(tag for word in words.split() for tag in _tags(word))})
    return "\n".join(
        [
            "<dictionary><alphabet>abcdefghijklmnopqrstuvwxyz</alphabet><sdefs>",
            *(f'<sdef n="{tag}"/>' for tag in tags),
            '</sdefs><section id="main" type="standard">',
            *entries,
            "</section>",
            punctuation and f'<section id="final" type="inconditional">{punctuation}</section>',
            "</dictionary>",
        ]
    )
