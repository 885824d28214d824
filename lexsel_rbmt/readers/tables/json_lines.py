"""JSON Lines as a table: an object is a row, and its keys are the headings."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from lexsel_rbmt.composing import composed
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import language_in

# Objects that are nested deeper hold no column.
MAX_DEPTH = 4
# The keys are collected from this many objects, as the first ones may lack some.
OBJECTS_FOR_KEYS = 10_000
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


def json_rows(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    """Yield the headings as line 0, and then each object's line number and cells."""
    first = islice(_objects(file), OBJECTS_FOR_KEYS)
    columns = list(dict.fromkeys(keys for _, cells in first for keys in cells))
    yield 0, list(map(_heading, columns))
    for number, cells in _objects(file):
        yield number, [cells.get(keys, "") for keys in columns]


def _heading(keys: KeyPath) -> str:
    """Return `es` for {"translation": {"es": …}}, and `source_text` for {"source": {"text": …}}."""
    return keys[-1] if language_in(keys[-1]) else "_".join(keys)


def _objects(file: TextFile) -> Iterator[tuple[int, dict[KeyPath, str]]]:
    for number, line in enumerate(file, 1):
        if not line.strip() or line.startswith(_REMARKS):
            continue
        try:
            # pandas writes NaN for a missing cell.
            value = json.loads(line, strict=False, parse_constant=lambda _: None)
            if not isinstance(value, dict):
                raise ValueError("another kind of value")
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"{file.path}, line {number}: not a JSON object ({getattr(error, 'msg', error)}). "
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
