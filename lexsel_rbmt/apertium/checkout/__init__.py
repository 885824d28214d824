"""Edits to a pair's own source files, which leave every other byte as it is."""
