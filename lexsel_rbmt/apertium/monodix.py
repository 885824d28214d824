"""Writes a monolingual dictionary: some words, and the paradigms that they need."""

from collections.abc import Iterable

from lxml.builder import E

from lexsel_rbmt.apertium.dix import side_content
from lexsel_rbmt.apertium.markup import Element, add_line, comment, document
from lexsel_rbmt.stream.units import escape, tag_text


class Monodix:
    """A whole dictionary, which compiles by itself."""

    def __init__(self) -> None:
        self._paradigms: dict[str, Element] = {}
        self._section = E.section(id="learned", type="standard")
        self._words: set[tuple[str, str]] = set()

    def __len__(self) -> int:
        return len(self._words)

    def add_paradigm(
        self, example: str, ending: str, forms: Iterable[tuple[tuple[str, ...], str]]
    ) -> str:
        """Return its name, which is made as Apertium's are: `cit/y__n` for `city` and `y`.

        `forms` are tags with their endings. Of two that have the same tags, the first is generated.
        """
        forms = list(forms)
        name = f"{example.removesuffix(ending)}{'/' * bool(ending)}{ending}__{forms[0][0][0]}"
        if name not in self._paradigms:
            paradigm = self._paradigms[name] = E.pardef(n=name)
            seen = set()
            for tags, letters in forms:
                pair = _pair(escape(letters), escape(ending) + tag_text(tags))
                add_line(paradigm, E.e(pair, **({"r": "LR"} if tags in seen else {})))
                seen.add(tags)
        return name

    def add_word(self, lemma: str, ending: str, paradigm: str, note: str) -> None:
        """A multiword's lemma has `#` before the words that follow the one that inflects."""
        if (lemma, paradigm) in self._words:
            return
        self._words.add((lemma, paradigm))
        start, mark, rest = lemma.partition("#")
        parts = [E.i(*side_content(escape(start.removesuffix(ending)))), E.par(n=paradigm)]
        parts += [_pair(escape(rest), mark + escape(rest))] if rest else []
        add_line(self._section, E.e(*parts, lm=start + rest))
        add_line(self._section, comment(note), " ")

    def text(self) -> str:
        paradigms = E.pardefs()
        for paradigm in self._paradigms.values():
            add_line(paradigms, paradigm)
        tags = sorted({tag.get("n") for tag in paradigms.iter("s")})
        root = E.dictionary()
        for child in (
            E.alphabet(),
            E.sdefs(*(E.sdef(n=x) for x in tags)),
            paradigms,
            self._section,
        ):
            add_line(root, child)
        return document(root)


def _pair(left: str, right: str) -> Element:
    return E.p(E.l(*side_content(left)), E.r(*side_content(right)))
