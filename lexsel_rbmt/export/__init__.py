"""Writes a model for pairs that cannot depend on Python."""
