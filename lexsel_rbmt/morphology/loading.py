"""Finds a language's files, and keeps what is compiled from them in the user's cache."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from math import log
from pathlib import Path

from lexsel_rbmt.code_version import code_version
from lexsel_rbmt.errors import InputError, LexselError, UsageError
from lexsel_rbmt.files.paths import StrPath, cache_folder
from lexsel_rbmt.files.writing import make_folder, write_atomically
from lexsel_rbmt.morphology.compiler import Compiled, Root, compile_grammar
from lexsel_rbmt.morphology.features import FeatureSpace
from lexsel_rbmt.morphology.grammar import read_grammar
from lexsel_rbmt.morphology.transducer import Arc, Transducer
from lexsel_rbmt.package_data import bundled
from lexsel_rbmt.readers.lexicons.dictionaries import ListedRoot, is_from_right, read_roots

GRAMMAR_FILE = "grammar.txt"
# The cost of a root from a user's lexicon. The language's own roots are commoner, and cost 0.
ADDED_ROOT_COST = 1.5
# The cost falls by this times the log of the number of the root's entries in that lexicon.
ENTRIES_DISCOUNT = 0.3


def language_folder(language: StrPath) -> Path:
    """The folder of a language, given a bundled one's code or a path."""
    root = Path(bundled("morph"))
    # Joined to `root`, ./grn would name the bundled grn.
    own = [] if os.sep in str(language) or str(language) == os.pardir else [root / language]
    for folder in (*own, Path(language)):
        if (folder / GRAMMAR_FILE).is_file():
            return folder
    known = ", ".join(sorted(path.parent.name for path in root.glob(f"*/{GRAMMAR_FILE}")))
    raise UsageError(
        f"no grammar {language}. Name one of {known}, or a folder with {GRAMMAR_FILE}."
    )


def grammar_key(language: StrPath, lexicons: Sequence[StrPath], encoding: str | None = None) -> str:
    """A name that changes whenever the grammar, a lexicon or lexsel's code does."""
    folder = language_folder(language)
    # A lexicon's name tells which of its sides is read.
    sides = [is_from_right(path, folder.resolve().name) for path in lexicons]
    digest = hashlib.sha256(ascii((code_version(), encoding, sides)).encode())
    for path in [folder / GRAMMAR_FILE, *_root_lists(folder), *lexicons]:
        if not os.path.isfile(path):
            raise InputError(f"{path}: no such file. A lexicon must be a file, not a pipe.")
        digest.update(hashlib.sha256(Path(path).read_bytes()).digest())
    return f"{folder.resolve().name}-{digest.hexdigest()[:32]}"


def load(
    language: StrPath, lexicons: Sequence[StrPath] = (), encoding: str | None = None
) -> Compiled:
    """The compiled grammar: from the cache, or else compiled now and put there."""
    cached = Path(cache_folder(), f"{grammar_key(language, lexicons, encoding)}.json")
    with suppress(OSError, ValueError, TypeError):
        return _from_json(cached.read_bytes())
    folder = language_folder(language)
    # The flag is for the user's files, and the bundled ones are in UTF-8.
    own_encoding = None if folder.parent == Path(bundled("morph")) else encoding
    grammar = read_grammar(folder / GRAMMAR_FILE, own_encoding)
    names = {name for paradigm in grammar.paradigms for name in paradigm.names}
    code = folder.resolve().name
    roots = [
        Root(lemma, pos, inflection, 0, place)
        for path in _root_lists(folder)
        for lemma, pos, inflection, place in read_roots(path, code, names, own_encoding)
    ]
    for path in lexicons:
        roots += _added_roots(read_roots(path, code, names, encoding), path)
    compiled = compile_grammar(grammar, roots)
    # Without a cache it is only slower.
    with suppress(LexselError):
        make_folder(cached.parent)
        write_atomically(cached, [_to_json(compiled)])
    return compiled


def _root_lists(folder: Path) -> list[Path]:
    """A language's lists of roots, without the hidden files that editors and macOS leave."""
    return sorted(folder.glob("[!.]*.tsv"))


def _added_roots(listed: Iterable[ListedRoot], path: StrPath) -> Iterator[Root]:
    counts = Counter(root[:3] for root in listed)
    if not counts:
        raise InputError(
            f"{path}: no root has a part of speech that the grammar knows. Write a root, a tab "
            "and a part of speech, or give a .dix whose first tags the paradigms name."
        )
    for root, count in counts.items():
        yield Root(*root, max(ADDED_ROOT_COST - ENTRIES_DISCOUNT * log(count), 0.1))


def _to_json(compiled: Compiled) -> bytes:
    machines = [[machine.arcs, sorted(machine.finals)] for machine in compiled[:2]]
    return json.dumps([machines, list(compiled.space.bits), *compiled[3:]]).encode()


def _from_json(data: bytes) -> Compiled:
    machines, atoms, spellings, loose, hidden = json.loads(data)
    known, guesser = (
        Transducer([[tuple.__new__(Arc, arc) for arc in state] for state in arcs], finals)
        for arcs, finals in machines
    )
    return Compiled(known, guesser, FeatureSpace(atoms), spellings, loose, hidden)
