"""Chooses the strings that a model knows, and numbers analysed text with them."""

from collections import Counter
from collections.abc import Iterable, Mapping

from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabularies, Vocabulary
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes, tag_names
from lexsel_rbmt.stream.units import Reading, labels, split_word
from lexsel_rbmt.stream.word_classes import VERB, class_of

# A word must occur so often to get an id.
MIN_COUNT = 2
# Words that the analyser does not know are mostly names and typing errors, so they need more.
MIN_UNKNOWN_COUNT = 5
# In a smaller corpus every word is kept: there is room, and too little to spare any.
PRUNE_FROM_TOKENS = 40_000
# The same for an open vocabulary, whose other tables dwarf its strings.
OPEN_PRUNE_FROM_TOKENS = 400_000
_WORDNET_POS = {"n": "n", "adj": "a", "adv": "r"}


def build_vocabularies(
    source: Side,
    target_counts: Iterable[tuple[Reading, int]] = (),
    more_words: Iterable[str] = (),
    more_labels: Mapping[str, int] | None = None,
) -> Vocabularies:
    """Choose and rank the source words, the labels and the tags.

    With `more_labels` the vocabulary is open, and the units' own candidates are left out.
    """
    words = Counter(dict.fromkeys(more_words, 0))
    names = Counter(more_labels)
    tags: Counter[str] = Counter()
    essential = {*words, *names}
    for (word, *candidates), count in zip(source.readings, source.counts.tolist(), strict=True):
        candidates = candidates if more_labels is None else []
        words[word.word] += count
        for name in tag_names(word.tags):
            tags[name] += count
        offered = {*labels(candidates), *(candidate.word for candidate in candidates)}
        for name in offered:
            names[name] += count
        if len(candidates) > 1:
            essential.update(offered, [word.word])
    for reading, count in target_counts:
        names[reading.word] += count
    small = names.total() < (PRUNE_FROM_TOKENS if more_labels is None else OPEN_PRUNE_FROM_TOKENS)

    def keep(string: str, count: int) -> bool:
        least = MIN_UNKNOWN_COUNT if string.startswith(("*", "@")) else MIN_COUNT
        return small or count >= least or string in essential

    def vocabulary(counts: Counter[str]) -> Vocabulary:
        ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        return Vocabulary.build(string for string, count in ranked if keep(string, count))

    return Vocabularies(vocabulary(words), vocabulary(names), vocabulary(tags))


def number_text(
    source: Side, vocabularies: Vocabularies, phrase_table: Arrays | None = None
) -> Text:
    types = UnitTypes(vocabularies, phrase_table)
    for unit, parsed in zip(source.units, source.parsed, strict=True):
        types.add(unit, parsed)
    return Text.segment(types, types.number(source.units)[source.tokens], source.lines)


def open_class_ids(vocabulary: Vocabulary) -> dict[tuple[str, str], list[int]]:
    """Ids by lemma and part of speech, as lexical resources name them: n, v, a or r."""
    ids: dict[tuple[str, str], list[int]] = {}
    for number in range(FIRST_ID, len(vocabulary)):
        lemma, tags = split_word(vocabulary.string(number))
        if len(tags) == 1 and (tags[0] in _WORDNET_POS or class_of(tags) == VERB):
            ids.setdefault((lemma, _WORDNET_POS.get(tags[0], "v")), []).append(number)
    return ids
