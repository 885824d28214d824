"""Tells a whole translation from a part of one, such as `válido` for `invalid`."""
