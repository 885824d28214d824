"""Proposes the edits that forbid a candidate which the pair cannot generate, if it has a rival."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from lexsel_rbmt.edits.probing.probes import Probe, Prober
from lexsel_rbmt.model.edits import Edit, forbidding
from lexsel_rbmt.stream.units import MAX_CANDIDATES, entry_of, form_of


def find_faults(prober: Prober) -> Counter[Edit]:
    """Return each fault, with how many of the corpus's units offer it.

    An entry that fails in every form that was tried is taken to fail in all the others too.
    """
    readings = prober.side.readings
    units = [n for n, own in enumerate(readings) if 2 < len(own) <= MAX_CANDIDATES + 1]
    failed = _failing(prober, units, last=False)
    # One odd sentence must not be enough to bar a word.
    failed &= _failing(prober, sorted({probe.unit for probe in failed}), last=True)
    forms: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    working = set()
    for unit in units:
        source = readings[unit][0]
        for probe, candidate in prober.offered(unit):
            entry = source.word, entry_of(source, candidate)
            if probe in failed:
                forms[entry][form_of(candidate)] += int(prober.side.counts[unit])
            else:
                working.add(entry)
    faults: Counter[Edit] = Counter()
    for (word, name), counts in forms.items():
        for form, count in counts.items() if (word, name) in working else [("", counts.total())]:
            faults[forbidding(word, name, form)] += count
    return faults


def _failing(prober: Prober, units: Sequence[int], last: bool) -> set[Probe]:
    candidates = dict(each for unit in units for each in prober.offered(unit))
    probes = list(candidates)
    marks = dict(zip(probes, prober.failures(probes, last), strict=True))
    fewest: dict[int, int] = {}
    for probe, count in marks.items():
        # That dropping the word gives no mark is no reason to drop it.
        if candidates[probe].lemma:
            fewest[probe.unit] = min(count, fewest.get(probe.unit, count))
    return {probe for probe, count in marks.items() if count > fewest.get(probe.unit, count)}
