"""A pair with the stage in it: which model it runs, where that goes, and the one runner."""
