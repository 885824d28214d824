"""Copies of the package, each asked in a process of its own."""

import compileall
import shutil
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest
from support import ROOT, output_of

from lexsel_rbmt import __version__
from lexsel_rbmt.code_version import code_version


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "lexsel_rbmt", tmp_path / "lexsel_rbmt")


def printed(package, module, expression):
    code = f"from lexsel_rbmt.{module} import *; print({expression})"
    return output_of(sys.executable, "-B", "-c", code, cwd=package.parent).strip()


def version_of(package):
    return printed(package, "code_version", "code_version()")


def edit(path):
    path.write_bytes(path.read_bytes() + b"LIMIT = 1\n")


def test_an_installed_and_compiled_copy_has_the_checkouts_version(package):
    shutil.copytree(ROOT / "morph", package / "morph")
    compileall.compile_dir(package / "stream", quiet=1)
    for name in (f"scanner{EXTENSION_SUFFIXES[0]}", "scanner.c", "._units.py", "units.py~"):
        (package / "stream" / name).write_bytes(b"\0")
    path = package / "arrays.py"
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert version_of(package) == code_version()
    assert code_version().startswith(f"{__version__}+")


def test_an_edit_or_a_move_changes_the_version(package):
    edit(package / "readers/corpora/bibles/books.py")
    edited = version_of(package)
    (package / "readers/corpora/bibles/books.py").rename(
        package / "readers/corpora/bibles/books_.py"
    )
    assert len({code_version(), edited, version_of(package)}) == 3


def test_the_work_folder_serves_only_the_code_that_filled_it(package):
    def kept(fresh):
        return printed(package, "jobs.cache", f"Cache('work').get('x', [], lambda: {fresh})")

    assert (kept(b"first"), kept(b"second")) == ("b'first'", "b'first'")
    edit(package / "examples/alignment/hmm.py")
    assert kept(b"third") == "b'third'"
