"""The built-in models, the small dictionaries and the demo's text."""
