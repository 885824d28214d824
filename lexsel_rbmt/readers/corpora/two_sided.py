"""Pairs from what `--bitext` names: a table, a memory, or a folder or an archive of any bitext."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import warn_of_unused
from lexsel_rbmt.files.text_file import TextFile, unwarned
from lexsel_rbmt.language_codes import closeness
from lexsel_rbmt.readers.corpora.bitext_table import bitext_layout, table_pairs
from lexsel_rbmt.readers.corpora.file_names import is_among, name_of, named_languages, translations
from lexsel_rbmt.readers.corpora.folders import Opened
from lexsel_rbmt.readers.corpora.formats import LINES, PO, TMX, XLIFF
from lexsel_rbmt.readers.corpora.gettext import read_po
from lexsel_rbmt.readers.corpora.memories import (
    SOURCE,
    TARGET,
    MemoryEntry,
    OtherLanguagesError,
    own_languages,
    pair_units,
    with_target,
)
from lexsel_rbmt.readers.corpora.one_side import unwrapped
from lexsel_rbmt.readers.corpora.parallel import Pairs, file_names, marking_first, pair_files
from lexsel_rbmt.readers.corpora.tmx import read_tmx
from lexsel_rbmt.readers.corpora.xliff import read_xliff
from lexsel_rbmt.readers.tables.columns import NoSuchColumnsError

_MEMORIES = {TMX: read_tmx, XLIFF: read_xliff, PO: read_po}


class TwoSidedFiles:
    """The files of one path that holds both sides. Those without the two languages are passed over.

    `dropped` counts, by reason, what is left out, and `tables` gets the columns of each table.
    """

    def __init__(
        self,
        files: Opened,
        languages: tuple[str, str] | None,
        columns: Sequence[str],
        dropped: Counter[str],
        tables: list[str],
    ) -> None:
        self._files, self._languages, self._columns = files, languages, columns
        self._dropped, self._tables = dropped, tables
        self._named = named_languages([file.path for file, _ in files], languages or ())
        self._faults: dict[TextFile, InputError] = {}

    def pairs(self) -> Pairs:
        plain = [file for file, kind in self._files if kind == LINES]
        parallel = translations(plain, *self._languages) if self._languages else []
        for files in parallel:
            source, target = map(unwrapped, files, self._languages or ())
            yield from pair_files([source], [target])
        paired = set(chain(*parallel))
        rest = [(file, kind) for file, kind in self._files if file not in paired]
        # A program's many small catalogues are one corpus.
        catalogues = [(file, kind) for file, kind in rest if kind in (XLIFF, PO)]
        if not self._languages:
            self._refuse_mixed_languages([each for each in rest if each[1] in _MEMORIES])
        yield from marking_first(pair for each in catalogues for pair in self._of_memory(*each))
        for file, kind in rest:
            if kind not in (XLIFF, PO):
                pairs = self._of_memory(file, kind) if kind == TMX else self._of_table(file)
                yield from marking_first(pairs)
        if len(self._faults) == len(self._files):
            raise self._fault(plain)
        warn_of_unused([file.path for file in self._faults], "no bitext in these languages")

    def _of_table(self, file: TextFile) -> Pairs:
        try:
            layout = bitext_layout(file, self._languages, self._columns)
        except NoSuchColumnsError as error:
            self._faults[file] = error
        else:
            self._tables.append(f"{layout.description()} of {name_of(file.path)}")
            yield from table_pairs(layout, self._languages, self._dropped)

    def _of_memory(self, file: TextFile, kind: str) -> Pairs:
        try:
            entries = self._entries(file, kind)
            yield from pair_units(file.path, entries, self._languages, self._dropped)
        except OtherLanguagesError as error:
            self._faults[file] = error

    def _entries(self, file: TextFile, kind: str) -> Iterator[MemoryEntry]:
        """If the file does not say what language its translations are in, its path may."""
        entries = _MEMORIES[kind](file)
        first, named = list(islice(entries, 1)), self._named.get(file.path)
        entries = chain(first, entries)
        if not (named and first and TARGET in first[0].texts):
            return entries
        if self._languages and not is_among(named, self._languages):
            raise OtherLanguagesError(
                f"{file.path}: its path names {named}, but the languages are "
                f"{' and '.join(self._languages)}. Give its language in its header, or check "
                "--pair and --languages."
            )
        # With no other language beside it, `app.en.xlf` may be named for its source.
        is_source = first[0].source == SOURCE or closeness(named, first[0].source)
        is_alone = len(set(self._named.values())) == 1
        return entries if is_source and is_alone else with_target(entries, named)

    def _refuse_mixed_languages(self, memories: Opened) -> None:
        if len(memories) < 2:
            return
        with unwarned():
            own = [own_languages(f.path, self._entries(f, kind)) for f, kind in memories]
        named = {file: pair for (file, _), pair in zip(memories, own, strict=True)}
        known = [(file, pair) for file, pair in named.items() if not {SOURCE, TARGET} & {*pair}]
        for file, pair in known:
            if not all(map(closeness, pair, known[0][1])):
                raise InputError(
                    f"{known[0][0].path} has {', '.join(known[0][1])}, but {file.path} has "
                    f"{', '.join(pair)}. Name the two to use with --languages SRC TGT."
                )

    def _fault(self, plain: Sequence[TextFile]) -> InputError:
        first = next(iter(self._faults.values()))
        if len(plain) > 1 and not isinstance(first, OtherLanguagesError):
            return InputError(
                f"{file_names(plain[:3])}: their names do not show the two languages. Give "
                "--languages SRC TGT as they are there, or the files with --source and --target."
            )
        hints = {
            PO: " Two translations of one program go with --source and --target.",
            LINES: " A file for each language goes with --source and --target.",
        }
        return InputError(f"{first}{hints.get(self._files[0][1], '')}")
