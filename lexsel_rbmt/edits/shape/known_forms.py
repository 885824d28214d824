"""Finds as which known words the learned translations of unknown ones can go to transfer.

A bitext shows that `*mob` is a `turba<n><f><sg>`, but not the tags of `mob`. It gets those that
known words with such a translation mostly have: `<n><sg>`.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.apertium.pair.runner import FAILURE, PairRunner, stream_of
from lexsel_rbmt.arrays import ABSENT, evenly
from lexsel_rbmt.edits.probing.probes import NOBODY
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.edits import Edit, KnownForm, KnownForms, Output
from lexsel_rbmt.stage.matching.agreement import as_known_word
from lexsel_rbmt.stage.matching.offers import candidate_of
from lexsel_rbmt.stream.units import Reading, split_word, tag_text

# Only this many links are counted, at even steps.
MAX_LINKS = 1_000_000
# For each form of a translation, this many of the source's commonest forms are tried in turn.
TRIED_FORMS = 3
# One is taken if the pair generates each of this many translations with it, the commonest ones.
TRIED_WORDS = 20


def find_known_forms(edits: Sequence[Edit], bitext: LinkedBitext, runner: PairRunner) -> list[Edit]:
    """The one edit that holds them for these edits' translations, or none if there are none."""
    outputs: dict[str, list[Output]] = defaultdict(list)
    for edit in sorted(edits, key=lambda edit: -edit.evidence.links):
        if edit.outputs and not split_word(edit.word).tags:
            outputs[tag_text(edit.output.tags_for(()) or ())].append(edit.output)
    sources: dict[str, Counter[str]] = defaultdict(Counter)
    linked = evenly(np.flatnonzero(bitext.places != ABSENT), MAX_LINKS)
    for (word, *offered), target, count in bitext.counted(linked):
        if offered and word.tags[:1] == offered[0].tags[:1] == target.tags[:1] != ():
            sources[tag_text(target.tags)][tag_text(word.tags)] += count
    tried = [
        (KnownForm(tags, source_tags), output)
        for tags in sorted(outputs)
        for source_tags, _ in sources[tags].most_common(TRIED_FORMS)
        for output in outputs[tags][:TRIED_WORDS]
    ]
    texts = runner.finish([stream_of([_unit(form, output)]) for form, output in tried])
    failing = {form for (form, _), text in zip(tried, texts, strict=True) if FAILURE in text}
    first = {form.tags: form for form, _ in reversed(tried) if form not in failing}
    return [KnownForms(tuple(first.values())).as_edit()] if first else []


def _unit(form: KnownForm, output: Output) -> bytes:
    candidate, _ = candidate_of(Reading(NOBODY, ()), output)
    return as_known_word(f"^{NOBODY}/{candidate}$".encode(), form.source_tags)
