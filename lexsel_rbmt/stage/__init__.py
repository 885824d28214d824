"""The stage: from a stream's units to decisions. `decider.py` has its steps in order."""
