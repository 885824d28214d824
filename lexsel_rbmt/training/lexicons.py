"""Gathers the lexicons of one training run: the reverse bidix, and those that the user gives."""

from collections import Counter
from collections.abc import Container, Iterable, Set
from typing import NamedTuple

from lexsel_rbmt.apertium.compiled_bidix import read_words
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.paradigms import can_list
from lexsel_rbmt.edits.lexicons import FUNCTION_WORD, Lexicons, Listing, Listings, cited
from lexsel_rbmt.edits.propose.lexicon.entry_maker import EntryMaker
from lexsel_rbmt.edits.standards.standard import Standard
from lexsel_rbmt.edits.trials.judge import Judge
from lexsel_rbmt.errors import ApertiumError, InputError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.files.paths import StrPath, listed
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Bans
from lexsel_rbmt.model.entries import Entries, has_entries
from lexsel_rbmt.readers.lexicons.dictionaries import read_lexicon
from lexsel_rbmt.readers.lexicons.wiktionary import read_wiktionary
from lexsel_rbmt.readers.lexicons.wordnet import SharedSenses
from lexsel_rbmt.stream.units import Reading, parse_reading
from lexsel_rbmt.stream.word_classes import CLOSED, class_of
from lexsel_rbmt.training.fitting.inputs import APERTIUM_POS
from lexsel_rbmt.training.plan import Plan

# A lexicon with this many rows for words that the bidix has shows its language by them: this share
# of them have a translation that the bidix has too, for one word or another.
ROWS_TO_TELL_LANGUAGE = 50
MIN_KNOWN_SHARE = 0.15


class _Every(Container[str]):
    def __contains__(self, word: object) -> bool:
        return True


class WordKnowledge(NamedTuple):
    """What is known of words apart from the training text."""

    # The witnesses for the text's words. They are empty without --extend.
    lexicons: Lexicons
    # None if there is no pair that can translate.
    standard: Standard | None = None
    # It makes the entries for unknown words. None unless the user has given lexicons.
    entry_maker: EntryMaker | None = None


def read_lexicons(
    plan: Plan,
    text: Side,
    senses: SharedSenses | None,
    runner: PairRunner | None,
    judge: Judge | None,
    workers: Workers,
) -> WordKnowledge:
    if not runner:
        return WordKnowledge(Lexicons())
    lexicons = Lexicons()
    if plan.settings.extend:
        listings = _listings(plan, text, senses)
        lexicons = _witnesses(listings, text, senses, workers.progress)
    standard, mode = _standard(plan, runner, text, workers.progress), runner.mode
    if not plan.has_lexicons:
        return WordKnowledge(lexicons, standard)
    if not (can_list(mode.up_to_analyser()[-1]) and can_list(mode.generator())):
        warn(
            f"lt-paradigm is missing or cannot read {mode.name}'s dictionaries, so the words that "
            "the pair lacks get no translations from lexicons."
        )
        return WordKnowledge(lexicons, standard)
    workers.progress.say("Inflecting the lexicons' words")
    maker = EntryMaker(listings, lexicons, runner, Bans(plan.verdicts), standard, judge)
    return WordKnowledge(lexicons, standard, maker)


def _standard(plan: Plan, runner: PairRunner, text: Side, progress: Progress) -> Standard:
    standard = Standard(runner, text, plan.languages.standard)
    if standard.words:
        progress.say(f"Keeping to the written standard {standard.name}")
    if standard.words.dictionaries and not standard.words.can_spell:
        names = " and ".join(standard.words.dictionaries)
        progress.say(f"Only common spellings are checked. For all, install hunspell with {names}.")
    return standard


def _listings(plan: Plan, text: Side, senses: SharedSenses | None) -> Listings:
    """All the rows of all the lexicons. The bidix is read only if the user has given some."""
    reverse = [_listing(b, a) for a, b in _reverse_entries(plan.languages)]
    if not plan.has_lexicons:
        return Listings(reverse)
    entries = read_words(plan.languages.mode())
    sources = {cited(word) for word, *_ in (*text.readings, *entries)}
    targets = {cited(each) for _, *offered in (*text.readings, *entries) for each in offered}
    tables = [_table(path, plan, sources, targets) for path in plan.languages.lexicon]
    tables += [_wiktionary(path, plan, targets) for path in listed(plan.corpus.wiktionary)]
    if plan.start and has_entries(plan.start):
        # A word that the new lexicons have is theirs to translate.
        new = {row.source for table in tables for row in table}
        earlier = (x for x in Entries(plan.start).translated() if x.lemma not in new)
        tables.append([Listing(x.lemma, x.translation, x.part_of_speech) for x in earlier])
    shared = senses.translations() if senses else ()
    wordnet = [Listing(source, target, APERTIUM_POS[pos]) for source, target, pos in shared]
    return Listings(reverse, entries, tables, wordnet)


def _witnesses(
    listings: Listings, text: Side, senses: SharedSenses | None, progress: Progress
) -> Lexicons:
    """Only the rows for the text's own words and phrases are kept."""
    sources = {cited(unit[0]) for unit in text.readings}

    def relevant(rows: Iterable[Listing]) -> list[tuple[str, str]]:
        pairs = ((cited(Reading(x.source, ())), cited(Reading(x.target, ()))) for x in rows)
        return [
            (a, b) for a, b in pairs if b and (a in sources or sources.issuperset(a.split(" ")))
        ]

    reverse = relevant(listings.reverse_bidix)
    others = list(map(relevant, [*listings.tables, listings.wordnet]))
    if sources:
        progress.say(
            f"The reverse bidix has {len(set(reverse)):,} translations of the text's words, "
            f"and the lexicons have {len(set().union(*others)):,}"
        )
    return Lexicons(reverse, others, senses.are_opposites if senses else None)


def _reverse_entries(languages: Languages) -> list[tuple[Reading, Reading]]:
    try:
        return read_words(languages.way_back) if languages.way_back else []
    except ApertiumError as error:
        warn(f"{error} So the reverse bidix cannot confirm any learned translation.")
        return []


def _listing(source: Reading, target: Reading, rank: int = 0) -> Listing:
    tags = source.tags or target.tags
    pos = "" if not tags else FUNCTION_WORD if class_of(tags) == CLOSED else tags[0]
    return Listing(source.lemma, target.lemma, pos, rank)


def _table(path: StrPath, plan: Plan, sources: Set[str], targets: Set[str]) -> list[Listing]:
    """A lexicon may go either way, and its words show which."""
    codes = plan.languages.codes() or ()
    entries = dict.fromkeys(read_lexicon(path, plan.corpus.encoding, codes))
    pairs = [(parse_reading(each.left), parse_reading(each.right)) for each in entries]
    lemmas = [(cited(a), cited(b)) for a, b in pairs]
    forward = sum((a in sources) + (b in targets) for a, b in lemmas)
    backward = sum((b in sources) + (a in targets) for a, b in lemmas)
    step = 1 if forward >= backward else -1
    known = [b in targets for a, b in (pair[::step] for pair in lemmas) if a in sources]
    is_foreign = len(known) >= ROWS_TO_TELL_LANGUAGE and sum(known) < MIN_KNOWN_SHARE * len(known)
    if is_foreign or (len(pairs) >= ROWS_TO_TELL_LANGUAGE and not max(forward, backward)):
        raise InputError(
            f"{path}: the pair has too few of its words, as if they are in another language. "
            f"Give a lexicon for {'-'.join(codes)}, with a word and its translation in each row."
        )
    rows, ranks = [], Counter[Reading]()
    for first, second in pairs:
        source, target = (first, second)[::step]
        rows.append(_listing(source, target, ranks[first]))
        ranks[first] += 1
    return rows


def _wiktionary(path: StrPath, plan: Plan, targets: Set[str]) -> list[Listing]:
    senses = read_wiktionary(
        path, plan.languages.codes() or ("", ""), targets, plan.corpus.encoding, _Every()
    )
    rows, ranks = [], Counter[tuple[str, str]]()
    for source, pos, target in dict.fromkeys(
        (x.source, x.pos, target) for x in senses if x.source for target in x.translations
    ):
        rows.append(Listing(source, target, APERTIUM_POS[pos], ranks[source, pos]))
        ranks[source, pos] += 1
    return rows
