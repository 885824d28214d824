"""What setup.cfg cannot say: that each module with a .pxd file beside it is compiled by Cython.

Those modules are plain Python, and the .pxd file gives their C types. CONTRIBUTING.md says more.
"""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    # The annotations are for mypy. C types come from the .pxd files, and by inference.
    "annotation_typing": False,
    "infer_types": True,
    # Every index is checked. A negative one is refused too, so none may count from the end.
    "boundscheck": True,
    "wraparound": False,
    "nonecheck": True,
    "initializedcheck": True,
    "auto_pickle": False,
}
# CFLAGS can overrule the first two. Debug information doubles the time to compile. With fused
# multiply-adds, scores would round otherwise than when they are interpreted.
FLAGS = ["-O2", "-g0", *os.environ.get("CFLAGS", "").split(), "-fwrapv", "-ffp-contract=off"]
# Cython's own support code, which the compiled modules share.
SHARED = "lexsel_rbmt._cython_support"
C_FOLDER = Path("build", "cython")


class BuildAllOrNone(build_ext):
    """Compiled modules call each other in C. So if any fails to build, lexsel does without all."""

    def run(self):
        try:
            super().run()
        except Exception as error:
            print(f"lexsel: nothing was compiled, so it will be slow: {error}", file=sys.stderr)
            for extension in self.extensions:
                for folder in (self.build_lib, "."):
                    Path(folder, self.get_ext_filename(extension.name)).unlink(missing_ok=True)
            self.extensions = []

    def build_extensions(self):
        from Cython.Build import cythonize

        # Translating takes a while, so first see that there is a compiler, and Python's headers.
        C_FOLDER.mkdir(parents=True, exist_ok=True)
        (probe := C_FOLDER / "probe.c").write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], self.build_temp)
        self.parallel = os.cpu_count()
        translated = cythonize(
            self.extensions,
            build_dir=str(C_FOLDER),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED,
            nthreads=self.parallel,
            quiet=True,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().build_extensions()


def extensions():
    paths = [path.with_suffix(".py") for path in sorted(Path("lexsel_rbmt").rglob("*.pxd"))]
    sources = {".".join(path.with_suffix("").parts): path for path in paths}
    sources[SHARED] = C_FOLDER / "_cython_support.c"
    return [
        Extension(name, [str(path)], extra_compile_args=FLAGS) for name, path in sources.items()
    ]


if __name__ == "__main__":
    setup(cmdclass={"build_ext": BuildAllOrNone}, ext_modules=extensions())
