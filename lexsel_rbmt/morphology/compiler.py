"""Builds a grammar's lexicons into transducers, and composes them with its rules."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lexsel_rbmt.morphology.features import FeatureSpace
from lexsel_rbmt.morphology.grammar import ANY_ROOT, END, LETTERS, START, Entry, Grammar
from lexsel_rbmt.morphology.rules import compile_rules
from lexsel_rbmt.morphology.transducer import EPSILON, Arc, Transducer, compose

# What each letter of a guessed root costs, so that a guess strips the affixes that it can.
GUESSED_LETTER_COST = 1.0


class Root(NamedTuple):
    lemma: str
    pos: str
    # The name of an inflection class, where the lemma's shape does not tell it.
    inflection: str = ""
    cost: float = 0.0


class Compiled(NamedTuple):
    """The transducers read a word and write its root."""

    known: Transducer
    guesser: Transducer
    space: FeatureSpace
    spellings: dict[str, str]
    loose: dict[str, str]
    hidden: list[str]


def normalise(word: str, spellings: dict[str, str]) -> str:
    """In lower case and in the grammar's own spelling."""
    word = unicodedata.normalize("NFC", word.lower())
    for old, new in spellings.items():
        word = word.replace(old, new)
    return word


def compile_grammar(grammar: Grammar, roots: Iterable[Root]) -> Compiled:
    space = FeatureSpace()
    affixes = [entry for entry in grammar.entries if entry.form != ANY_ROOT]
    guesses = [entry for entry in grammar.entries if entry.form == ANY_ROOT]
    known = _network([*affixes, *_root_entries(grammar, roots)], space, ())
    guesser = _network(
        [entry for entry in affixes if not entry.root] + guesses,
        space,
        grammar.classes.get(LETTERS, []),
    )
    for block in grammar.blocks:
        arcs = (arc for machine in (known, guesser) for state in machine.arcs for arc in state)
        rules = compile_rules(block, sorted({arc.output for arc in arcs} - {EPSILON}))
        known, guesser = (compose(m, rules, space).merged() for m in (known, guesser))
    # A rule that drops accents would otherwise have one guessed on every vowel.
    plain = [[a for a in arcs if grammar.loose.get(a.input) != a.output] for arcs in guesser.arcs]
    machines = known.inverted(), Transducer(plain, guesser.finals).merged().inverted()
    return Compiled(*machines, space, grammar.spellings, grammar.loose, grammar.hidden)


def _root_entries(grammar: Grammar, roots: Iterable[Root]) -> Iterator[Entry]:
    """Each root by the first paradigm that fits it. The first listing of a root counts."""
    seen = set()
    for root in roots:
        lemma = normalise(root.lemma, grammar.spellings)
        if (lemma, root.pos) in seen and not root.inflection:
            continue
        seen.add((lemma, root.pos))
        for names, pattern, entries in grammar.paradigms:
            if (root.inflection or root.pos) in names and (match := pattern.fullmatch(lemma)):
                for entry in entries:
                    yield entry._replace(
                        root=match.expand(entry.root) if entry.root else lemma,
                        form=match.expand(entry.form),
                        features={"pos": root.pos, **entry.features},
                        cost=entry.cost + root.cost,
                    )
                break


def _network(entries: Sequence[Entry], space: FeatureSpace, letters: Sequence[str]) -> Transducer:
    """From roots to the forms that the rules start from. Each lexicon is a tree of its entries."""
    machine = Transducer()
    lexicons: dict[str, int] = defaultdict(machine.add_state, {START: 0})
    machine.finals.add(lexicons[END])
    branches: dict[tuple[int, str, str], int] = {}
    for entry in entries:
        state, root, form = lexicons[entry.lexicon], entry.root, entry.form
        if form == ANY_ROOT:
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
    return machine.merged()


def _any_root(
    machine: Transducer, start: int, letters: Sequence[str], made: dict[tuple[int, str, str], int]
) -> int:
    """The state after two letters or more."""
    if (start, ANY_ROOT, ANY_ROOT) not in made:
        first, more = machine.add_state(), machine.add_state()
        for state, target in [(start, first), (first, more), (more, more)]:
            machine.arcs[state] += [Arc(c, c, target, 0, GUESSED_LETTER_COST) for c in letters]
        made[start, ANY_ROOT, ANY_ROOT] = more
    return made[start, ANY_ROOT, ANY_ROOT]
