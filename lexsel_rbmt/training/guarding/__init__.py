"""What keeps a model from making a translation worse: trials, and the margins that they set."""
