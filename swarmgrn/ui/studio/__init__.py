"""The design studio: draw a scene, evolve a network for it, and play with the result."""
