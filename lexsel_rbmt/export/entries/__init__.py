"""From a model or a bitext to entries for a bidix."""
