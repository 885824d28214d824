"""Makes the features of a grammar's rules, and writes the grammar with them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from lexsel_rbmt.alignment.links import link_tokens
from lexsel_rbmt.alignment.sense_similarity import FLOOR
from lexsel_rbmt.all_words.labeller import Labeller
from lexsel_rbmt.analysis.corpus import Corpus, listed
from lexsel_rbmt.corpora.pharaoh import first_stray, with_links
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.hiero.grammar_file import HieroRule, read_rules, tokens_of
from lexsel_rbmt.hiero.match_wsd import wsd_features
from lexsel_rbmt.hiero.similarity import MAX_SENTENCE_WORDS, Aligned, RuleContexts

FeatureMaker = Callable[[HieroRule], dict[str, float]]


class HieroGrammar:
    """A grammar file and the features to add to it. Iterating gives the lines of the new file."""

    def __init__(self, path: StrPath, encoding: str | None = None) -> None:
        self._file = VerbatimFile(path, encoding)
        self._lines = list(read_rules(self._file))
        self.rules = [line for line in self._lines if isinstance(line, HieroRule)]
        self._makers: list[FeatureMaker] = []
        if not self.rules:
            raise InputError(f"{path}: no rules. Check the path.")

    def __iter__(self) -> Iterator[bytes]:
        """Each line, with the features that have been added."""
        # Unnamed features are told apart by their places, which must be the same in every rule.
        width = max(rule.unnamed or 0 for rule in self.rules) or None
        return self._file.encoded(
            line
            if isinstance(line, str)
            else line.written({k: v for make in self._makers for k, v in make(line).items()}, width)
            for line in self._lines
        )

    def add_wsd(self, labeller: Labeller, sentence: str, costs: bool) -> None:
        """Adds P_wsd and Pty_wsd, from the model's translations of this sentence."""
        tokens = tokens_of(sentence.strip("\r\n"))
        proposals, possible = labeller.proposals(list(map(_unbroken, tokens))), {None, *tokens}
        fitting = [rule for rule in self.rules if possible.issuperset(rule.source)]
        if not any(any(rule.source) for rule in fitting):
            warn("no rule fits the sentence. Give it the grammar's tokenisation and case.")
        forms = labeller.target_forms(word for rule in fitting for word in rule.target if word)

        def make(rule: HieroRule) -> dict[str, float]:
            words = tokens if possible.issuperset(rule.source) else []
            return wsd_features(rule, words, proposals, forms, costs)

        self._makers.append(make)

    def add_similarity(
        self,
        bitext: Corpus,
        languages: tuple[str, str] | None,
        similarity: Iterable[str] = ("alg2-cos",),
        exponents: Sequence[float] = (1, 1, 1),
        no_context: float | None = None,
    ) -> None:
        """Adds a feature for each variant of sense similarity, from the rules' contexts."""
        contexts = RuleContexts((rule.sides for rule in self.rules), _aligned(bitext, languages))
        if not contexts.used:
            path = listed(bitext.links, bitext.source, bitext.bitext)[0]
            raise InputError(f"{path}: no pair has links. Check the files.")
        if contexts.skipped:
            warn(
                f"skipped {contexts.skipped:,} pairs that have no links, or more than "
                f"{MAX_SENTENCE_WORDS:,} words."
            )
        tables = {}
        for variant in dict.fromkeys(similarity):
            logs = contexts.log_similarities(variant, exponents)
            known = [value for value in logs.values() if value is not None]
            if len(known) < len(logs) / 2:
                warn(
                    f"{len(logs) - len(known):,} of {len(logs):,} rules have no context for "
                    f"{variant}. Give the bitext that the grammar came from, with its sides, "
                    "tokens and case."
                )
            # A rule without context gets the worst value. The IBM function has no lower bound.
            absent = min([math.log(FLOOR), *known]) if no_context is None else no_context
            name = f"LogSim_{variant.replace('-', '_')}"
            tables[name] = {sides: absent if v is None else v for sides, v in logs.items()}
        self._makers.append(lambda rule: {name: each[rule.sides] for name, each in tables.items()})


def _unbroken(token: str) -> str:
    """The token with `_` for any space, since an analyser would part it at a no-break space."""
    return "_".join(token.split()) or "_"


def _aligned(bitext: Corpus, languages: tuple[str, str] | None) -> Iterator[Aligned]:
    """Each pair's tokens and links: those that the user gave, or else the aligner's."""
    pairs = bitext.pairs(languages)
    if bitext.links:
        for source, target, links in with_links(pairs, listed(bitext.links), bitext.encoding):
            words, translation = tokens_of(source), tokens_of(target)
            if stray := first_stray(links, len(words), len(translation)):
                raise InputError(
                    f"the link {stray} is past the end of {source[:40]!r}. "
                    "Align the bitext with its tokens parted at ASCII spaces alone."
                )
            yield words, translation, links
        return
    tokenised = [(tokens_of(source), tokens_of(target)) for source, target in pairs]
    for (words, translation), links in zip(tokenised, link_tokens(tokenised), strict=True):
        yield words, translation, links
