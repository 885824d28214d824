"""What setup.cfg cannot say: that the core is compiled, and by which command."""

import sys
from pathlib import Path

from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).parent))
from lexsel_rbmt.core.building import BuildCore

if __name__ == "__main__":
    # The command finds the sources itself. An extension is named so that wheels name a platform.
    setup(cmdclass={"build_ext": BuildCore}, ext_modules=[Extension("lexsel_rbmt.core.shared", [])])
