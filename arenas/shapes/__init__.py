"""Arenas for the shape mission: from a seed, a word or a picture."""
