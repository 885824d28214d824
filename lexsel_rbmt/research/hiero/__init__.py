"""Features for the rules of a Hiero grammar."""
