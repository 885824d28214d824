"""Labelled units, each with its origin and weight. Each source of labels has a file."""
