"""Why the stage chooses as it does."""
