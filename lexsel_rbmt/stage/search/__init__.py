"""Scores the candidates of ambiguous units, and searches for the best choices."""
