"""Choosing among candidates: dominance, archives and constraint rules."""
