"""Keeps a mode to its own written standard, such as British English or European Portuguese."""
