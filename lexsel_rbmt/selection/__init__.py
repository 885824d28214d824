"""From units to decisions: features, the mix of scorers, search, and the filter."""
