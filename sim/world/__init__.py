"""Bodies and walls: where things start, how they move, and what stands between them."""
