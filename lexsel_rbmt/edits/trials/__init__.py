"""Tries changes in the real pair, and accepts those that gain."""
