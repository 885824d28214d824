"""Builds a grammar's lexicons into transducers, and composes them with its rules."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, zip_longest
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.morphology.alternations import compile_alternations
from lexsel_rbmt.morphology.budget import StepBudget, when_exhausted
from lexsel_rbmt.morphology.features import FeatureSpace
from lexsel_rbmt.morphology.grammar import ANY_ROOT, END, LETTERS, START, Continuation, Grammar
from lexsel_rbmt.morphology.transducer import EPSILON, Arc, Transducer, compose

# What each letter of a guessed root costs, so that a guess strips the affixes that it can.
GUESSED_LETTER_COST = 1.0
# A longer root is left out, and a longer word gets no analysis.
MAX_WORD_LETTERS = 100
# The steps that compiling may take: several times what the bundled grammars need.
BASE_STEPS = 2_000_000
# Each root and each entry of a lexicon adds this many.
STEPS_PER_ENTRY = 500
# How long a paradigm's pattern may take over one root.
MAX_MATCH_SECONDS = 1


class Root(NamedTuple):
    """A lemma with its part of speech, as a root list or a dictionary gives it."""

    lemma: str
    pos: str
    # The name of an inflection class, where the lemma's shape does not tell it.
    inflection: str = ""
    cost: float = 0.0
    # Its file and line, if it comes from a root list.
    place: str = ""


class Compiled(NamedTuple):
    """A grammar that is ready to run. Both transducers read a word and write its root."""

    # For the listed roots.
    known: Transducer
    # For any other root.
    guesser: Transducer
    space: FeatureSpace
    # These three are as in Grammar.
    spellings: dict[str, str]
    loose: dict[str, str]
    hidden: list[str]


class Speller:
    """Puts a word in lower case and in the grammar's own spelling."""

    def __init__(self, spellings: dict[str, str]) -> None:
        self._spellings = spellings
        # One pass, the longest first: a chain of replacements could grow without end.
        olds = sorted(spellings, key=len, reverse=True)
        self._replace = re.compile("|".join(map(re.escape, olds)) or "(?!)").sub

    def __call__(self, word: str) -> str:
        word = unicodedata.normalize("NFC", word.lower())
        return self._replace(lambda match: self._spellings[match[0]], word)


def compile_grammar(grammar: Grammar, roots: Sequence[Root]) -> Compiled:
    space = FeatureSpace()
    budget = StepBudget(BASE_STEPS + STEPS_PER_ENTRY * (len(roots) + len(grammar.entries)))
    affixes = [entry for entry in grammar.entries if entry.form != ANY_ROOT]
    guesses = [entry for entry in grammar.entries if entry.form == ANY_ROOT]
    letters = grammar.classes.get(LETTERS, [])
    with when_exhausted(f"{grammar.path}: the lexicons are too large. Simplify the paradigms."):
        known = _network(chain(affixes, _root_entries(grammar, roots)), space, (), budget)
        guesser = _network([e for e in affixes if not e.root] + guesses, space, letters, budget)
    for block in grammar.blocks:
        with when_exhausted(
            f"{block.place}: with these rules the transducer grows too large. "
            "Shorten their contexts, or part them into several blocks."
        ):
            arcs = (arc for machine in (known, guesser) for state in machine.arcs for arc in state)
            rules = compile_alternations(
                block.rules, sorted({a.output for a in arcs} - {EPSILON}), budget
            )
            known, guesser = (
                compose(machine, rules, space, budget).merged(budget)
                for machine in (known, guesser)
            )
    # A rule that drops accents would otherwise have one guessed on every vowel.
    plain = [[a for a in arcs if grammar.loose.get(a.input) != a.output] for arcs in guesser.arcs]
    with when_exhausted(f"{grammar.path}: the guesser is too large. Simplify the rules."):
        machines = known.inverted(), Transducer(plain, guesser.finals).merged(budget).inverted()
    return Compiled(*machines, space, grammar.spellings, grammar.loose, grammar.hidden)


def _root_entries(grammar: Grammar, roots: Iterable[Root]) -> Iterator[Continuation]:
    """The lexicon entries of each root, by the first paradigm that fits it.

    A root that is listed again is skipped, unless it names an inflection class.
    """
    # Unlike `re`, it can give up on a pattern that backtracks for ever.
    import regex

    spell, seen = Speller(grammar.spellings), set()
    paradigms = defaultdict(list)
    for paradigm in grammar.paradigms:
        with _blaming(paradigm.place, regex.error):
            for name in paradigm.names:
                paradigms[name].append((regex.compile(paradigm.pattern), paradigm))
    for root in roots:
        lemma = spell(root.lemma)
        if not 0 < len(lemma) <= MAX_WORD_LETTERS:
            continue
        if (lemma, root.pos) in seen and not root.inflection:
            continue
        seen.add((lemma, root.pos))
        for pattern, paradigm in paradigms[root.inflection or root.pos]:
            with _blaming(paradigm.place, regex.error):
                if not (match := pattern.fullmatch(lemma, timeout=MAX_MATCH_SECONDS)):
                    continue
                for entry in paradigm.entries:
                    yield entry._replace(
                        root=match.expand(entry.root) if entry.root else lemma,
                        form=match.expand(entry.form),
                        features={"pos": root.pos, **entry.features},
                        cost=entry.cost + root.cost,
                    )
            break
        else:
            if root.place:
                message = f"{root.place}: no paradigm's pattern fits {lemma!r}, so it is left out."
                warn(f"{message} Mend its class, or add a paradigm.")


@contextmanager
def _blaming(place: str, syntax_error: type[Exception]) -> Iterator[None]:
    """Turns a fault in a paradigm's pattern into an InputError that names its `place`."""
    try:
        yield
    except (syntax_error, TimeoutError, IndexError, RecursionError) as error:
        raise InputError(f"{place}: {error}. Simplify this paradigm.") from error


def _network(
    entries: Iterable[Continuation], space: FeatureSpace, letters: Sequence[str], budget: StepBudget
) -> Transducer:
    """A transducer from roots to the forms that the rules start from.

    Each lexicon is a tree of its entries. `letters` are those that a guessed root may have.
    """
    machine = Transducer()
    lexicons: dict[str, int] = defaultdict(machine.add_state, {START: 0})
    machine.finals.add(lexicons[END])
    branches: dict[tuple[int, str, str], int] = {}
    for entry in entries:
        state, root, form = lexicons[entry.lexicon], entry.root, entry.form
        budget.spend(1 + max(len(root), len(form)))
        if form == ANY_ROOT:
            budget.spend(len(letters))
            root, form = root.removeprefix(ANY_ROOT), ""
            state = _any_root(machine, state, letters, branches)
        for pair in zip_longest(root, form, fillvalue=EPSILON):
            if (state, *pair) not in branches:
                branches[state, *pair] = machine.add_state()
                machine.arcs[state].append(Arc(*pair, branches[state, *pair]))
            state = branches[state, *pair]
        features = space.encode(entry.features)
        machine.arcs[state].append(
            Arc(EPSILON, EPSILON, lexicons[entry.following], features, entry.cost)
        )
    return machine.merged(budget)


def _any_root(
    machine: Transducer, start: int, letters: Sequence[str], made: dict[tuple[int, str, str], int]
) -> int:
    """Adds arcs from `start` that read any two `letters` or more. Returns their last state."""
    if (start, ANY_ROOT, ANY_ROOT) not in made:
        first, more = machine.add_state(), machine.add_state()
        for state, target in [(start, first), (first, more), (more, more)]:
            machine.arcs[state] += [Arc(c, c, target, 0, GUESSED_LETTER_COST) for c in letters]
        made[start, ANY_ROOT, ANY_ROOT] = more
    return made[start, ANY_ROOT, ANY_ROOT]
