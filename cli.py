#!/usr/bin/env python3
"""Runs the `lexsel` command from a checkout."""

from lexsel_rbmt.commands.main import main

if __name__ == "__main__":
    raise SystemExit(main())
