"""Making new candidates from old ones: vectors, bit strings and trees."""
