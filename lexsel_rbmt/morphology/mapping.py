"""Reads a mapping from another language's tags and function words to a grammar's features.

data/dictionaries/spa-grn.toml is one, and its comments explain each field.
"""

import tomllib
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path

from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.morphology.features import Features, Value
from lexsel_rbmt.morphology.loading import language_folder
from lexsel_rbmt.package_data import bundled


@dataclass
class Join:
    """How one function word, such as `no`, becomes features of a later word, its host."""

    hosts: Sequence[str]
    passes: Sequence[str] = ()
    follows: bool = False
    features: Features = field(default_factory=dict)
    word: str | None = None


@dataclass
class TagMapping:
    """The contents of a mapping's file. An empty one changes nothing."""

    source_tags: Sequence[str] = ()
    dropped: Sequence[str] = ()
    inherited: Sequence[str] = ()
    defaults: Mapping[str, Features] = field(default_factory=dict)
    features: Mapping[str, Features] = field(default_factory=dict)
    # By the function word's lemma, in the order in which they are tried.
    joins: dict[str, list[Join]] = field(default_factory=dict)


def mapping_into(language: StrPath) -> TagMapping:
    """The bundled mapping whose target is this language, or else an empty one."""
    ending = f"-{language_folder(language).resolve().name}.toml"
    for path in sorted(Path(bundled("data", "dictionaries")).iterdir()):
        if path.name.endswith(ending):
            fields = tomllib.loads(path.read_text("utf-8"))
            joins: dict[str, list[Join]] = {}
            for block in fields.pop("joins", ()):
                for lemma, own in block.pop("words").items():
                    joins.setdefault(lemma, []).append(Join(**block, **own))
            return TagMapping(**fields, joins=joins)
    return TagMapping()


def features_for(names: Set[str], lines: Mapping[str, Features]) -> dict[str, Value]:
    """The features of all the lines, such as `<n> <pl>`, whose names a word has."""
    fitting = (features for line, features in lines.items() if names >= set(line.split()))
    return {name: value for features in fitting for name, value in features.items()}
