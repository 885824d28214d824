"""Readers of bitext, running text and gold sets."""
