"""Finite-state morphology weighted with feature structures (Amtrup 2003)."""
