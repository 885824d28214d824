"""Reads a maintainer's corrections and glossaries."""
