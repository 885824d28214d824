"""Asks the pair's own programs what they generate and choose."""
