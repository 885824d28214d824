"""Proposes translations of several words together, where the model's own fall short."""
