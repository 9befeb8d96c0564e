"""Particle swarms and artificial physics optimisation, with the helpers that only they use."""
