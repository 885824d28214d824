"""The road of an edit: propose, shape, check the meaning, try, accept. CONTRIBUTING.md draws it."""
