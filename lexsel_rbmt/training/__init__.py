"""The trainer: its plan, held-out tuning, and the choice of the mix."""
