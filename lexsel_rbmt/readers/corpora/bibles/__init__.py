"""Bibles in their published formats, and the pairing of their verses."""
