"""Reads users' files: corpora, lexicons, corrections, and the tables that these come in."""
