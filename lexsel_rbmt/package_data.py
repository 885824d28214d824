"""Finds the files that travel with the package: models, dictionaries and facts about languages."""

import os
from functools import cache
from typing import Any


def bundled(*parts: str) -> str:
    """The path of a bundled file: inside an installed package, or beside a checkout's."""
    package = os.path.dirname(os.path.abspath(__file__))
    inside = os.path.join(package, *parts)
    return inside if os.path.exists(inside) else os.path.join(os.path.dirname(package), *parts)


@cache
def language_facts(name: str) -> dict[str, Any]:
    """The contents of one of the TOML files in data/languages, such as `bible-books`."""
    # Imported late, as the stage must start fast and reads none of them.
    import tomllib

    with open(bundled("data", "languages", f"{name}.toml"), "rb") as file:
        return tomllib.load(file)
