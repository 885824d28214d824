"""Finds where a model's edits apply, writes them, and vetoes what would spoil the text."""
