"""Gathers the lexicons of one training run: the reverse bidix, and those that the user gives."""

from collections.abc import Callable, Iterator, Set

from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.edits.lexicons import LemmaPair, Lexicons, cited
from lexsel_rbmt.errors import ApertiumError, InputError, warn
from lexsel_rbmt.examples.analysis.corpus import Analysed
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.readers.lexicons.dictionaries import read_lexicon
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stream.units import parse_reading
from lexsel_rbmt.training.fitting.inputs import Resources
from lexsel_rbmt.training.plan import Plan


def gather_lexicons(
    text: Analysed, plan: Plan, resources: Resources, progress: Progress
) -> Lexicons:
    """Only the entries for the text's own words and phrases are kept."""
    sources = {cited(unit[0]) for unit in text.source.readings}
    targets = {cited(each) for unit in text.source.readings for each in unit[1:]}

    def is_source(text: str) -> bool:
        return text in sources or sources.issuperset(text.split(" "))

    def relevant(pairs: Iterator[LemmaPair]) -> list[LemmaPair]:
        return [(source, target) for source, target in pairs if target and is_source(source)]

    reverse = relevant((b, a) for a, b in map(_lemmas, _reverse_entries(plan.languages)))
    others = [relevant(_table(path, plan, is_source, targets)) for path in plan.languages.lexicon]
    others.append([(s.source, x) for s in resources.wiktionary if s.source for x in s.translations])
    senses = resources.senses
    others += [relevant(senses.translations())] if senses else []
    progress.say(
        f"The reverse bidix has {len(set(reverse)):,} translations of the text's words, "
        f"and the lexicons have {len(set().union(*others)):,}"
    )
    return Lexicons(reverse, others, senses.are_opposites if senses else None)


def _reverse_entries(languages: Languages) -> list[Entry]:
    try:
        return read_bidix(languages.way_back) if languages.way_back else []
    except ApertiumError as error:
        warn(f"{error} So the reverse bidix cannot confirm any learned translation.")
        return []


def _table(
    path: StrPath, plan: Plan, is_source: Callable[[str], bool], targets: Set[str]
) -> Iterator[LemmaPair]:
    """A lexicon may go either way, and its words show which."""
    codes = plan.languages.codes() or ()
    pairs = list(map(_lemmas, read_lexicon(path, plan.corpus.encoding, codes)))
    forward = sum(is_source(a) + (b in targets) for a, b in pairs)
    backward = sum(is_source(b) + (a in targets) for a, b in pairs)
    if not max(forward, backward):
        raise InputError(
            f"{path}: no entry has a word of the text. Give a lexicon for {'-'.join(codes)}, "
            "with a word and its translation in each row."
        )
    return iter(pairs) if forward >= backward else ((b, a) for a, b in pairs)


def _lemmas(entry: Entry) -> LemmaPair:
    return cited(parse_reading(entry.left)), cited(parse_reading(entry.right))
