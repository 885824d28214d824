"""A maintainer's own examples: finding them, laying them over a model, checking them."""
