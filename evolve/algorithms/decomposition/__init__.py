"""MOEA/D and the M2M family, with the helpers that only they use."""
