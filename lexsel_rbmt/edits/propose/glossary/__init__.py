"""A glossary: terms that hold in every sentence, and in all their forms."""
