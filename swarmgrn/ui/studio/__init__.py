"""The design studio: draw a scene, evolve a network for it, and play with the result."""

import swarmgrn.drawing  # noqa: F401 - silences pygame's greeting before pygame loads
