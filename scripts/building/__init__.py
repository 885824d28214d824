"""The parts of `scripts/build-models`."""
