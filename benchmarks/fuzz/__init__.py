"""Fuzz targets. Each module has `seeds`, `WORDS` to splice in, and `check`, which may not raise."""

TARGETS = (
    "stream",
    "notes",
    "model",
    "grammars",
    "bibles",
    "tables",
    "catalogues",
    "memories",
    "sentences",
    "containers",
    "lexicons",
    "pair_files",
)
