"""Setting controllers against each other, over arenas and seeds."""
