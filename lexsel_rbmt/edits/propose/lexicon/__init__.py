"""Lexicons: entries for the words that the pair lacks, in all their forms."""
