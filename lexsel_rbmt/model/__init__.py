"""The model file, and the structures that are read in place from it."""
