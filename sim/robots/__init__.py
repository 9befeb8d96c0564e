"""Robot models: how a robot senses the world and acts on it."""
