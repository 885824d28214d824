"""Fuzz targets. Each module has `seeds`, `WORDS` to splice in, and `check`, which may not raise."""
