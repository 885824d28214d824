"""Translating every word, with an open-vocabulary model."""
