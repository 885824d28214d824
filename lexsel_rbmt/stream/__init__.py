"""The Apertium stream: bytes to units and back. Nothing here knows of models."""
