"""Apertium itself: reading modes and running their programs."""
