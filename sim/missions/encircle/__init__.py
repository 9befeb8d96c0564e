"""Encirclement: keep a ring of guards round every target."""
