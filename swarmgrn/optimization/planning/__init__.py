"""Paths through an arena that trade length against smoothness (Wang 2011, chapter 7)."""
