"""Fuzz targets. Each module has `seeds`, `WORDS` to splice in, and `check`, which may not raise."""

# Each is a module with WORDS for the fuzzer to try, `seeds` and `check`.
TARGETS = (
    "stream",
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
