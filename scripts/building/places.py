"""Where the build finds its data, and where it keeps its work."""

import os
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("LEXSEL_DATA", ROOT.parent / "shared" / "data"))
# Analysed corpora, streams and models are kept here between runs.
WORK = Path(os.environ.get("LEXSEL_WORK", Path(tempfile.gettempdir(), "lexsel-benchmarks")))
# Debian's wordnet-base.
WORDNET = Path("/usr/share/wordnet")
MODELS = ROOT / "data" / "models"
