"""The step of `pip install` that compiles the core. If it fails, the install goes on without it."""

import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from lexsel_rbmt import core
from lexsel_rbmt.core.cython_source import CoreSource

# Every index is checked. A negative one is refused too, so the core must not count from the end.
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": True,
    "wraparound": False,
    "nonecheck": True,
    "initializedcheck": True,
    "infer_types": True,
    "auto_pickle": False,
}
# With fused multiply-adds, scores would round otherwise than when they are interpreted.
FLAGS = ["-fwrapv", "-ffp-contract=off"]
# These go before CFLAGS, which can overrule them. Debug information doubles the time to compile.
DEFAULT_FLAGS = ["-O2", "-g0"]


class BuildCore(build_ext):  # type: ignore[misc]
    """setuptools' command, for the modules that `core` lists."""

    inplace: bool
    build_lib: str

    def run(self) -> None:
        self._folder = Path(core.FOLDER)
        # A checkout is compiled again only after an edit. A package always is, as flags may differ.
        self._may_reuse = (self.inplace or self.editable_mode) and not self.force
        if not (self.inplace or self.editable_mode):
            self._folder = Path(self.build_lib, *core.__name__.split("."))
        # Built apart and moved into place, so that no running program sees half a file.
        with tempfile.TemporaryDirectory() as self.build_temp:
            self.inplace, self.build_lib = False, self.build_temp
            try:
                super().run()
            # Any failure, of any compiler, leaves a package that works.
            except Exception as error:
                print(f"lexsel: the core was not compiled: {error}", file=sys.stderr)

    def build_extensions(self) -> None:
        names = {m: name + EXTENSION_SUFFIXES[0] for m, name in core.file_names().items()}
        for path in self._folder.glob(f"*{EXTENSION_SUFFIXES[0]}"):
            if path.name not in names.values():
                path.unlink()
        if self._may_reuse and all((self._folder / name).exists() for name in names.values()):
            return
        # Translating takes a while, so first see that there is a compiler, and Python's headers.
        (probe := Path(self.build_temp, "probe.c")).write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], self.build_temp)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            built = list(pool.map(self._built, _in_c(Path(self.build_temp))))
        self._folder.mkdir(parents=True, exist_ok=True)
        for module, file in built:
            shutil.move(file, partial := self._folder / "partial")
            partial.replace(self._folder / names[module])

    def get_outputs(self) -> list[str]:
        return []

    def get_output_mapping(self) -> dict[str, str]:
        return {}

    def _built(self, extension: Extension) -> tuple[str, str]:
        flags = [*DEFAULT_FLAGS, *os.environ.get("CFLAGS", "").split(), *FLAGS]
        objects = self.compiler.compile(extension.sources, self.build_temp, extra_postargs=flags)
        self.compiler.link_shared_object(objects, path := f"{extension.sources[0]}.built")
        return extension.name, path


def _in_c(folder: Path) -> list[Extension]:
    """Write each module as C, in this folder."""
    from Cython.Build import cythonize

    source = CoreSource({m: Path(core.source_path(m)).read_text("utf-8") for m in core.MODULES})
    paths = {m: folder.joinpath(*m.split(".")) for m in [*core.MODULES, core.SHARED]}
    for path in paths.values():
        path.parent.mkdir(parents=True, exist_ok=True)
        (path.parent / "__init__.py").touch()
    for module in core.MODULES:
        for suffix, text in zip((".py", ".pxd"), source.translated(module), strict=True):
            paths[module].with_suffix(suffix).write_text(text, "utf-8")
    extensions = [Extension(m, [f"{paths[m]}.py"]) for m in core.MODULES]
    extensions.append(Extension(core.SHARED, [f"{paths[core.SHARED]}.c"]))
    found: list[Extension] = cythonize(
        extensions,
        include_path=[str(folder)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=core.SHARED,
        nthreads=os.cpu_count(),
        quiet=True,
    )
    return found
