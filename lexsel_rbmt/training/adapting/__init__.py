"""Training from a stored model, which needs only the new text."""
