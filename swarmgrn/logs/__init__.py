"""Logs of real runs: reading them, placing them in an arena, and scoring them."""
