"""Finds an encoder's files, in a folder or on the Hugging Face hub, and checks them."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.errors import ModelError

CONFIG = "config.json"
TOKENIZER = "tokenizer.json"
WEIGHTS = "model.safetensors"
# Nothing else is fetched or read: no pickle, and no code.
FILES = (CONFIG, TOKENIZER, WEIGHTS)


class Pretrained(NamedTuple):
    """What a model records of its encoder."""

    # Its name on the hub, or its folder's path.
    name: str
    # The SHA-256 of its weights.
    checksum: str
    # The hub's commit, so that a later one does not take its place.
    revision: str | None = None


def check_installed() -> None:
    if not all(map(find_spec, ("torch", "transformers"))):
        raise ModelError(
            "an encoder needs torch and transformers. "
            "Install lexsel[encoder]: run `pip install '.[encoder]'` in lexsel's folder."
        )


def identify(name: str) -> Pretrained:
    """The record of the encoder that a user has named, which is fetched if need be."""
    check_installed()
    if os.path.isdir(name):
        return Pretrained(os.path.abspath(name), _checksum(Path(name)))
    folder = _fetch(name, None)
    return Pretrained(name, _checksum(folder), folder.name)


def folder_of(encoder: Pretrained, beside: str) -> Path:
    """The folder with the recorded encoder's files. Raises ModelError if its weights differ.

    A folder of the same name inside `beside`, where the model lies, is tried first.
    """
    check_installed()
    folder = Path(beside, Path(encoder.name).name)
    if not folder.is_dir():
        folder = _fetch(encoder.name, encoder.revision) if encoder.revision else Path(encoder.name)
    if _checksum(folder) != encoder.checksum:
        raise ModelError(
            f"{folder} holds other weights than the model was trained with. "
            f"Put those of {encoder.name} back, or train again."
        )
    return folder


def _checksum(folder: Path) -> str:
    if missing := [name for name in FILES if not (folder / name).is_file()]:
        raise ModelError(
            f"the encoder {folder} has no {missing[0]}. Its folder needs {', '.join(FILES)}, "
            "and may lie beside the model."
        )
    # The stage imports this file, and has no other use for OpenSSL.
    from hashlib import file_digest

    with (folder / WEIGHTS).open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def _fetch(name: str, revision: str | None) -> Path:
    """The encoder's folder in the hub's cache. Only files that the cache lacks are downloaded."""
    from huggingface_hub import hf_hub_download

    def path(file: str) -> str:
        try:
            return str(hf_hub_download(name, file, revision=revision, local_files_only=True))
        except OSError:
            return str(hf_hub_download(name, file, revision=revision))

    try:
        folder = Path(path(CONFIG)).parent
        revision = folder.name
        for file in (TOKENIZER, WEIGHTS):
            path(file)
    # The hub's errors and those of its HTTP client have no common root.
    except Exception as error:
        raise ModelError(
            f"the encoder {name} is no folder, and could not be fetched from the Hugging Face hub "
            f"({type(error).__name__}). Check its name and the network, or put "
            f"{', '.join(FILES)} in a folder of that name."
        ) from error
    return folder
