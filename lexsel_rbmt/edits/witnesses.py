"""Asks whether anything beyond its own corpus speaks for a learned translation.

Software messages give Icelandic `flokkur` as `category` every time, but news means a party by it.
Counts cannot tell such a narrow sense from a better default. So an edit applies everywhere only
if something independent agrees. Otherwise it applies only near the words that it was seen with.
"""

from collections.abc import Sequence
from itertools import starmap
from typing import NamedTuple

import numpy as np
from msgspec import structs

from lexsel_rbmt.arrays import Array, Ids, Indices, evenly, numbered, starts_group
from lexsel_rbmt.edits.lexicons import LemmaPair, Lexicons, cited
from lexsel_rbmt.edits.meaning.edges import is_content_word
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.model.edits import CUE_REACH, Edit, Witness
from lexsel_rbmt.stream.units import split_word

# These thresholds were chosen on model-labelled changes to the PUD treebanks' sentences, which
# those models had not seen. docs/gates.md shows what each keeps out.

# A kind of text, or the judge, agrees if it has the translation this often,
MIN_AGREEING = 2
# and this many times as often as the dictionary's word.
MIN_RATIO_TO_DEFAULT = 2
# A kind of text must also have it in this share of the source word's occurrences.
MIN_AGREEING_SHARE = 0.3
# The other kinds of text speak against it if they have its source word this often,
MIN_OCCURRENCES_ELSEWHERE = 4
# and have the translation in under this share of those.
MAX_SHARE_ELSEWHERE = 0.1

# If a witness knew the word and did not agree, a cue must be this many times as common near the
# translation as in the whole text. Otherwise any content word that was near it is a cue.
MIN_CUE_RATIO = 4.0
# No word counts as commoner than this share of the text. Few content words of general text are, so
# one that is must be typical of its corpus, as `file` is of software messages.
MAX_USUAL_SHARE = 0.004
# Such a cue was also there twice, unless the translation has fewer occurrences than this.
FEW_OCCURRENCES = 3
# An edit keeps this many cues at most, the commonest ones.
MAX_CUES = 200
# They are looked for around this many of its occurrences.
MAX_READ = 500


class Sightings(NamedTuple):
    """Where a text has an edit's source words, as the positions of their first."""

    # All that the bitext translates; those that it gives the edit's translation, or the bidix's.
    occurrences: Indices
    agreeing: Indices
    with_default: Indices
    # Other occurrences, where the judge clearly prefers the one or the other.
    judged_for: Indices = np.zeros(0, np.int64)
    judged_against: Indices = np.zeros(0, np.int64)


class Witnesses:
    """The lexicons, and a text whose lines are of one kind or several."""

    def __init__(self, source: Side, kinds: Ids, lexicons: Lexicons) -> None:
        self._source, self._kinds, self._lexicons = source, kinds, lexicons
        self._kind_count = int(kinds.max(initial=0)) + 1
        self._words, self._word_of_unit, _ = numbered([(x[0].word for x in source.readings)])
        counts = np.bincount(self._word_of_unit, source.counts, len(self._words))
        self._shares = np.minimum(counts / max(len(source.tokens), 1), MAX_USUAL_SHARE)
        self._is_content = np.array([is_content_word(split_word(w).tags) for w in self._words])

    def heard(self, edit: Edit, seen: Sightings) -> Edit:
        """Return the edit with its witnesses, and with its cues if it must not apply everywhere.

        An edit that finds no cue then has an empty set of them, and applies nowhere. An edit of a
        starting model keeps the cues that it has, unless the new text makes them needless.
        """
        occurrences, agreeing, with_default, won, lost = map(self._by_kind, seen)
        # Its own kind of text is no witness, whoever reads that.
        is_other = np.arange(self._kind_count) != (agreeing.argmax() if agreeing.any() else -1)
        wins, losses = won[is_other].sum(), lost.sum()
        kind_agrees = _outnumbers(agreeing, with_default)
        kind_agrees &= agreeing >= MIN_AGREEING_SHARE * occurrences
        found = self._listed_by(edit) | {
            Witness.SECOND_CORPUS: kind_agrees.sum() > 1,
            Witness.JUDGE: _outnumbers(wins, lost[is_other].sum()),
        }
        witnesses = tuple(witness for witness in Witness if found[witness])
        edit = structs.replace(edit, evidence=structs.replace(edit.evidence, witnesses=witnesses))

        elsewhere = occurrences[is_other].sum()
        is_contradicted = losses >= max(MIN_AGREEING, won.sum() + 1) or (
            elsewhere >= MIN_OCCURRENCES_ELSEWHERE
            and agreeing[is_other].sum() < MAX_SHARE_ELSEWHERE * elsewhere
        )
        # One that is rarer than the dictionary's wins only by its context, so any witness will do.
        is_rarer = bool(witnesses) and agreeing.sum() + won.sum() < with_default.sum()
        earlier, cues = edit.condition.near, None
        is_free = (is_rarer and earlier is None) or not (edit.displaces_word and _new_words(edit))
        if not (is_free or self._suffice(edit, witnesses, is_contradicted)):
            is_doubted = is_contradicted or self._lexicons.knows(_source_text(edit))
            new = self._cues(np.concatenate([seen.agreeing, seen.judged_for]), edit, is_doubted)
            cues = tuple(dict.fromkeys([*(earlier or ()), *new]))
        return structs.replace(edit, condition=structs.replace(edit.condition, near=cues))

    def _suffice(self, edit: Edit, witnesses: Sequence[Witness], is_contradicted: bool) -> bool:
        if Witness.REVERSE_BIDIX in witnesses or Witness.JUDGE in witnesses:
            return True
        # A lexicon lists narrow senses too. Two corpora may share a loose translation, and then a
        # lexicon that has the word does not list that.
        is_enough = Witness.LEXICON in witnesses or (
            Witness.SECOND_CORPUS in witnesses and not self._lexicons.knows(_source_text(edit))
        )
        return is_enough and not is_contradicted

    def _listed_by(self, edit: Edit) -> dict[Witness, bool]:
        """A phrase is listed if it is as a whole, or else if each of its new words is."""
        written = " ".join(cited(split_word(label)) for label in edit.labels if label)
        reverse, new = self._lexicons.reverse_bidix, _new_words(edit)
        ways = [[(_source_text(edit), written)], *([new] if new else [])]
        return {
            Witness.REVERSE_BIDIX: any(reverse.issuperset(pairs) for pairs in ways),
            Witness.LEXICON: any(all(starmap(self._lexicons.lists, pairs)) for pairs in ways),
        }

    def _by_kind(self, positions: Indices) -> Array:
        lines = self._source.lines.searchsorted(positions, "right") - 1
        return np.bincount(self._kinds[lines], minlength=self._kind_count)

    def _cues(self, positions: Indices, edit: Edit, is_doubted: bool) -> tuple[str, ...]:
        """The content words near these positions, or in doubt just the telling ones."""
        positions, source = evenly(positions, MAX_READ), self._source
        lines = source.lines.searchsorted(positions, "right")[:, None]
        near = positions[:, None] + np.arange(-CUE_REACH, CUE_REACH + len(edit.pattern))
        rows, columns = np.nonzero((near >= source.lines[lines - 1]) & (near < source.lines[lines]))
        # A word counts once for each occurrence that it is near.
        keys = np.sort(
            self._word_of_unit[source.tokens[near[rows, columns]]] * np.int64(MAX_READ) + rows
        )
        words, counts = np.unique(keys[starts_group(keys)] // MAX_READ, return_counts=True)
        is_cue = self._is_content[words]
        if is_doubted:
            expected = self._shares[words] * len(positions) * 2 * CUE_REACH
            is_cue &= counts >= np.maximum(
                MIN_CUE_RATIO * expected, 1 + (len(positions) >= FEW_OCCURRENCES)
            )
        ranked = words[is_cue][np.argsort(-counts[is_cue], kind="stable")].tolist()
        own = {unit.words[0] for unit in edit.pattern}
        return tuple([self._words[n] for n in ranked if self._words[n] not in own][:MAX_CUES])


def _outnumbers(counts: Array, of_default: Array) -> Array:
    is_enough: Array = (counts >= MIN_AGREEING) & (counts >= MIN_RATIO_TO_DEFAULT * of_default)
    return is_enough


def _new_words(edit: Edit) -> list[LemmaPair]:
    """The translations that it writes and the dictionary lacks, each after its source word."""
    return [
        (cited(split_word(unit.words[0])), cited(split_word(label)))
        for unit, label in zip(edit.pattern, edit.labels, strict=True)
        if label and label not in unit.in_dictionary
    ]


def _source_text(edit: Edit) -> str:
    return " ".join(cited(split_word(unit.words[0])) for unit in edit.pattern)
