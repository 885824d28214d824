"""The checks of meaning. They are vetoes, which no gain in a trial outweighs."""
