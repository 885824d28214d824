"""Readers of .dix files, word lists, wordnets and Wiktionary."""
