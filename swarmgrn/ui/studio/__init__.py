"""The design studio: draw a scene, evolve a controller for it, and try that live."""
