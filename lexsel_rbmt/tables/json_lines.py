"""JSON Lines as a table: an object is a row, and its keys are the headings."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.language_codes import language_in
from lexsel_rbmt.tables.rows import MAX_COLUMNS, TableRow

# Objects that are nested deeper hold no column.
MAX_DEPTH = 4
# Comments, and the fences of text that was copied from Markdown.
_REMARKS = ("#", "//", "```")
_OBJECT = re.compile(r'\{\s*"(?:[^"\\]|\\.)*+"\s*:')
_DOCUMENT = re.compile(r'(\[\s*)?\{\s*"(?:[^"\\]|\\.)*+"\s*:|\[\s*\[?\s*"(?:[^"\\]|\\.)*+"\s*,')
# JSON can spell half of a character.
_SURROGATE = re.compile("[\ud800-\udfff]")

# The keys that lead to a value, from the outermost.
KeyPath = tuple[str, ...]


def is_json_lines(head: Sequence[str]) -> bool:
    """Whether the first lines each hold an object."""
    head = [line for line in head if not line.startswith(_REMARKS)]
    return bool(head and _OBJECT.match(head[0])) and (len(head) == 1 or head[1].startswith("{"))


def refuse_json_document(path: object, head: Sequence[str]) -> None:
    if not is_json_lines(head) and _DOCUMENT.match("\n".join(head[:5])):
        raise InputError(
            f"{path} is JSON, but not JSON Lines. Write an object on each line, as "
            "`jq -c '.[]'` does with a list of them."
        )


def key_paths(path: object, lines: Iterable[str]) -> list[KeyPath]:
    found = dict.fromkeys(keys for _, cells in _objects(path, lines) for keys in cells)
    return list(found)[:MAX_COLUMNS]


def heading_of(keys: KeyPath) -> str:
    """`es` for {"translation": {"es": …}}, and `source_text` for {"source": {"text": …}}."""
    return keys[-1] if language_in(keys[-1]) else "_".join(keys)


def json_rows(path: object, lines: Iterable[str], columns: Sequence[KeyPath]) -> Iterator[TableRow]:
    for number, cells in _objects(path, lines):
        yield TableRow(number, [cells.get(keys, "") for keys in columns] or [""])


def _objects(path: object, lines: Iterable[str]) -> Iterator[tuple[int, dict[KeyPath, str]]]:
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith(_REMARKS):
            continue
        try:
            if not isinstance(value := json.loads(line, strict=False), dict):
                raise ValueError("another kind of value")
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"{path}, line {number}: not a JSON object ({getattr(error, 'msg', error)}). "
                "Mend the line, or remove it."
            ) from error
        yield number, dict(_cells(value, ()))


def _cells(value: object, keys: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, dict):
        for key, inner in value.items() if len(keys) < MAX_DEPTH else ():
            yield from _cells(inner, (*keys, _text(key[:100])))
    elif isinstance(value, list):
        # Of several texts, such as tokens or references, none is the sentence.
        if len(value) == 1 and isinstance(value[0], str):
            yield keys, _text(value[0])
    else:
        yield keys, "" if value is None else _text(str(value))


def _text(value: str) -> str:
    return composed(_SURROGATE.sub("\ufffd", " ".join(value.replace("\0", " ").split())))
