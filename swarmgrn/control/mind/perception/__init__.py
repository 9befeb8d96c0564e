"""From a realistic robot's readings and memory to its belief, all in its own frame."""
